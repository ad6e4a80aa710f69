import { z } from 'zod';

export const commandSchema = z.discriminatedUnion('name', [
  z.object({ name: z.literal('help') }),
  z.object({ name: z.literal('list'), window: z.union([z.number().int().positive(), z.literal('all')]).optional() }),
  z.object({ name: z.literal('features'), names: z.array(z.string()).min(1) }),
  z.object({ name: z.literal('catch-up') }),
  z.object({ name: z.literal('take'), path: z.string() }),
  z.object({ name: z.literal('refresh') }),
  z.object({ name: z.literal('lockfiles') }),
  /** A known command with arguments that make no sense; `problem` is our own sentence. */
  z.object({ name: z.literal('mistake'), problem: z.string() }),
]);

export type Command = z.infer<typeof commandSchema>;
