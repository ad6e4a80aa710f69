import { BlockList, isIPv6 } from 'node:net';
import { networkInterfaces } from 'node:os';
import { UpgradeKitError } from '../errors.js';

export interface Registry {
  host: string;
  port: number;
  /** The operator gave a port, which vouches for this one service wherever it is. */
  mayBePrivate: boolean;
}

/** Packagist holds only metadata: Composer downloads the archives from GitHub. */
const DEFAULT_HOSTS = [
  'registry.npmjs.org',
  'registry.yarnpkg.com',
  'repo.packagist.org',
  'packagist.org',
  'api.github.com',
  'codeload.github.com',
];

const PRIVATE_RANGES = [
  '0.0.0.0/8',
  '10.0.0.0/8',
  '100.64.0.0/10',
  '127.0.0.0/8',
  '169.254.0.0/16',
  '172.16.0.0/12',
  '192.0.0.0/24',
  '192.168.0.0/16',
  '198.18.0.0/15',
  '224.0.0.0/3',
  '::/96',
  '64:ff9b:1::/48',
  'fc00::/7',
  'fe80::/9',
  'ff00::/8',
];

const familyOf = (address: string): 'ipv4' | 'ipv6' => (isIPv6(address) ? 'ipv6' : 'ipv4');

/** Whether an address is this host's own, or on a network that is not the internet. */
export function isPrivateAddress(address: string): boolean {
  const list = new BlockList();
  for (const range of PRIVATE_RANGES) {
    const [network = '', bits] = range.split('/');
    list.addSubnet(network, Number(bits), familyOf(network));
  }
  for (const own of Object.values(networkInterfaces()).flat()) {
    if (own) list.addAddress(own.address, familyOf(own.address));
  }
  return list.check(address, familyOf(address));
}

function parseRegistry(entry: string): Registry {
  const [, host, port] = /^([a-z0-9](?:[a-z0-9.-]*[a-z0-9])?)(?::([1-9]\d{0,4}))?$/.exec(entry.toLowerCase()) ?? [];
  if (host === undefined || Number(port) > 65535) {
    const message = `UPGRADE_KIT_REGISTRIES holds "${entry}". Give host or host:port, with commas between, such as "default,npm.example.com".`;
    throw new UpgradeKitError('usage', 'bad-registry', message);
  }
  return { host, port: Number(port ?? 443), mayBePrivate: port !== undefined };
}

/** Reads UPGRADE_KIT_REGISTRIES, in which `default` stands for the public registries. */
export function parseRegistries(value: string | undefined): Registry[] {
  const entries = (value || 'default').split(/[\s,]+/).filter(Boolean);
  return entries.flatMap((entry) => (entry === 'default' ? DEFAULT_HOSTS : [entry])).map(parseRegistry);
}
