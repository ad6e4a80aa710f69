import type { EventEmitter } from 'node:events';
import type { Processor, Queue, QueueListener, Worker, WorkerListener, WorkerOptions } from 'bullmq';
import type { Job } from '../job.js';
import type { StoredFailure } from './failure.js';

/** What a stored job holds. With `failure`, the job has failed for good and only the report is left to do. */
export type StoredData = Job & { failure?: StoredFailure };

/** BullMQ's classes, without the members whose types depend on the back end. */
type BackendSpecific = 'opts' | 'backend' | 'getBackend' | 'jobScheduler' | keyof EventEmitter;
type Listenable<Events> = { on<Name extends keyof Events>(name: Name, listener: Events[Name]): unknown };
export type BullQueue = Omit<Queue<StoredData>, BackendSpecific> & Listenable<Pick<QueueListener, 'error'>>;
export type BullWorker = Omit<Worker<StoredData>, BackendSpecific> &
  Listenable<Pick<WorkerListener, 'error' | 'lockRenewalFailed'>>;

/** The little shared state that BullMQ has no place for. Each call is atomic. */
export interface Ledger {
  /** Puts the member at the end of the line, unless it is in it already. Returns whoever is first. */
  join(line: string, member: string): Promise<string>;
  leave(line: string, member: string): Promise<void>;
  first(line: string): Promise<string | null>;
  members(line: string): Promise<string[]>;
  /** How often this key has been counted, this time included. The count starts over `windowMs` after its first. */
  count(key: string, windowMs: number): Promise<number>;
  read(key: string): Promise<string | null>;
  write(key: string, value: string): Promise<void>;
}

export type WorkerSettings = Omit<WorkerOptions, 'connection'>;

/** Where BullMQ keeps its jobs. */
export interface Backend {
  ledger: Ledger;
  createQueue(name: string): BullQueue;
  createWorker(name: string, processor: Processor<StoredData, string>, settings: WorkerSettings): BullWorker;
  /** Whether a job could be stored right now. */
  isReady(): boolean;
  /** Calls the listener each time that the back end is ready again after an outage. */
  onRecovery(listener: () => void): void;
  close(): Promise<void>;
}
