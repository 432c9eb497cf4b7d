import { requireRoomForChains } from './size';

/** The chain of no routes. */
export const EMPTY = 0;

/**
 * Chains of routes, numbered as the nodes of a trie: each is a shorter chain and one more route. The paths from a place
 * to n others then take n entries, where lists of their routes could take n²/2.
 */
export class Chains {
  /** By chain: its last route, and the chain before that. */
  readonly last = [-1];
  readonly before = [EMPTY];
  private readonly known = new Map<number, number>();
  /** By chain, for use within one call. */
  private readonly isListed = [1];
  private readonly values = [0];

  constructor(private readonly routes: number) {}

  /** Equal chains have equal numbers. */
  extended(chain: number, route: number): number {
    const key = chain * this.routes + route;
    const known = this.known.get(key);
    if (known !== undefined) return known;
    requireRoomForChains(this.last.length);
    this.known.set(key, this.last.length);
    this.before.push(chain);
    this.isListed.push(0);
    this.values.push(0);
    return this.last.push(route) - 1;
  }

  routesOf(chain: number): number[] {
    return this.prefixesOf([chain]).map((prefix) => this.last[prefix]);
  }

  /** For each of these chains: `step` applied to its routes in turn, and only once for a start that several share. */
  fold(chains: readonly number[], start: number, step: (value: number, route: number) => number): number[] {
    const { values, before, last } = this;
    values[EMPTY] = start;
    for (const prefix of this.prefixesOf(chains)) values[prefix] = step(values[before[prefix]], last[prefix]);
    return chains.map((chain) => values[chain]);
  }

  lengthsOf(chains: readonly number[], lengthOf: (route: number) => number): number[] {
    return this.fold(chains, 0, (length, route) => length + lengthOf(route));
  }

  /** What the routes carry, given a flow along each of these chains. A route may be listed more than once. */
  routeFlowsOf(chains: readonly number[], flows: readonly number[]): { routes: number[]; routeFlows: number[] } {
    const { values, before, last } = this;
    const prefixes = this.prefixesOf(chains).reverse();
    for (const prefix of prefixes) values[prefix] = 0;
    chains.forEach((chain, k) => (values[chain] += flows[k]));
    for (const prefix of prefixes) values[before[prefix]] += values[prefix];
    return { routes: prefixes.map((prefix) => last[prefix]), routeFlows: prefixes.map((prefix) => values[prefix]) };
  }

  /** Each once, and after its own prefixes. */
  private prefixesOf(chains: readonly number[]): number[] {
    const { isListed, before } = this;
    const [prefixes, unlisted]: number[][] = [[], []];
    for (const chain of chains) {
      for (let prefix = chain; !isListed[prefix]; prefix = before[prefix]) {
        isListed[prefix] = 1;
        unlisted.push(prefix);
      }
      for (let prefix = unlisted.pop(); prefix !== undefined; prefix = unlisted.pop()) prefixes.push(prefix);
    }
    for (const prefix of prefixes) isListed[prefix] = 0;
    return prefixes;
  }
}
