import type { Failed, Opened, Requests } from '../src-core/jobs/host';

/** The window's requests, and one that only the preload script makes, with a path that the system vouches for. */
export interface Channels extends Requests {
  openDroppedPath(path: string): Promise<Opened | Failed>;
}

export const EVENT_CHANNEL = 'event';
