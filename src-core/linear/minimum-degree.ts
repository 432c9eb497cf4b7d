import type { Lists } from './adjacency';

/** A row with more neighbours than this goes last unseen: it would fill in anyway, and be scanned at every step. */
const denseDegree = (size: number): number => Math.max(16, 10 * Math.sqrt(size));

const NONE = -1;

/**
 * An order of elimination that keeps a symmetric factor sparse, by the approximate minimum degree of Amestoy, Davis and
 * Duff (1996). Entry k is the row that goes k-th. Rows with more neighbours than `crowded` go last.
 */
export function minimumDegreeOrder(graph: Lists, crowded = Infinity): Int32Array {
  return new QuotientGraph(graph, crowded).eliminateAll();
}

/**
 * The graph during elimination. A row that has gone stands for the clique of its neighbours, and is called an element.
 * A row that remains is a variable, whose list has its elements and then the variables that it still meets directly.
 */
class QuotientGraph {
  private readonly size: number;
  private pool: Int32Array;
  private used: number;
  private readonly start: Int32Array;
  private readonly length: Int32Array;
  private readonly elementCount: Int32Array;
  /** How many rows a variable stands for, since those with the same neighbours merge. Zero for anything else. */
  private readonly weight: Int32Array;
  /** For a variable, a bound on its neighbours' weight. For an element, its members' weight, or NONE once absorbed. */
  private readonly degree: Int32Array;
  /** The rows that a variable stands for, as a ring. */
  private readonly twin: Int32Array;
  private readonly queue: DegreeQueue;
  /** The pivot that last reached each node. */
  private readonly reachedBy: Int32Array;
  /** For an element that the pivot reached, the weight of its members outside the pivot's clique. */
  private readonly outside: Int32Array;
  private readonly hash: Int32Array;
  private readonly firstWithHash: Int32Array;
  private readonly nextWithHash: Int32Array;
  private readonly marks: Int32Array;
  private mark = 0;
  private readonly order: Int32Array;
  private placed = 0;
  private remaining: number;

  constructor({ starts, items }: Lists, crowded: number) {
    const size = (this.size = starts.length - 1);
    const filled = (value: number): Int32Array => new Int32Array(size).fill(value);
    this.pool = new Int32Array(2 * items.length + size);
    this.pool.set(items);
    this.used = items.length;
    this.start = starts.slice(0, size);
    this.length = this.start.map((from, row) => starts[row + 1] - from);
    this.elementCount = filled(0);
    this.weight = filled(1);
    this.degree = filled(0);
    this.twin = filled(0).map((_, row) => row);
    this.queue = new DegreeQueue(size);
    this.reachedBy = filled(NONE);
    this.outside = filled(0);
    this.hash = filled(0);
    this.firstWithHash = filled(NONE);
    this.nextWithHash = filled(NONE);
    this.marks = filled(0);
    this.order = filled(0);
    this.remaining = size;

    for (let row = size - 1; row >= 0; row--) {
      if (this.length[row] <= Math.min(crowded, denseDegree(size))) continue;
      this.weight[row] = 0;
      this.order[--this.remaining] = row;
    }
    for (let row = size - 1; row >= 0; row--) {
      if (this.weight[row] === 0) continue;
      for (let k = starts[row]; k < starts[row + 1]; k++) this.degree[row] += this.weight[items[k]];
      this.queue.insert(row, this.degree[row]);
    }
  }

  eliminateAll(): Int32Array {
    while (this.remaining > 0) {
      const pivot = this.queue.least();
      this.queue.remove(pivot, this.degree[pivot]);
      this.place(pivot);
      this.formElement(pivot);
      const from = this.start[pivot];
      const to = from + this.length[pivot];
      for (let k = from; k < to; k++) this.measureElementsOf(this.pool[k], pivot);
      for (let k = from; k < to; k++) this.prune(this.pool[k], pivot);
      for (let k = from; k < to; k++) this.mergeTwinsOf(this.pool[k]);
      this.requeueMembers(pivot);
    }
    return this.order;
  }

  private place(variable: number): void {
    let row = variable;
    do this.order[this.placed++] = row = this.twin[row];
    while (row !== variable);
    this.remaining -= this.weight[variable];
    this.weight[variable] = 0;
  }

  /** The pivot's clique is all that it meets, directly or through its elements, which it absorbs. */
  private formElement(pivot: number): void {
    const { start, length } = this;
    if (this.used + this.remaining > this.pool.length) {
      const larger = new Int32Array(2 * this.pool.length);
      larger.set(this.pool);
      this.pool = larger;
    }
    const first = this.used;
    const variablesFrom = start[pivot] + this.elementCount[pivot];
    for (let k = start[pivot]; k < variablesFrom; k++) {
      const element = this.pool[k];
      if (this.degree[element] === NONE) continue;
      this.gather(start[element], start[element] + length[element], pivot);
      this.degree[element] = NONE;
    }
    this.gather(variablesFrom, start[pivot] + length[pivot], pivot);
    start[pivot] = first;
    length[pivot] = this.used - first;
  }

  private gather(from: number, to: number, pivot: number): void {
    const { pool, weight, reachedBy } = this;
    for (let k = from; k < to; k++) {
      const variable = pool[k];
      if (weight[variable] === 0 || reachedBy[variable] === pivot) continue;
      reachedBy[variable] = pivot;
      pool[this.used++] = variable;
      this.queue.remove(variable, this.degree[variable]);
    }
  }

  private measureElementsOf(member: number, pivot: number): void {
    const { pool, degree, outside, reachedBy } = this;
    const weight = this.weight[member];
    for (let k = this.start[member], end = k + this.elementCount[member]; k < end; k++) {
      const element = pool[k];
      if (degree[element] === NONE) continue;
      outside[element] = (reachedBy[element] === pivot ? outside[element] : degree[element]) - weight;
      reachedBy[element] = pivot;
    }
  }

  /** Drops from a member's list what the new element covers, and bounds its degree outside that element. */
  private prune(member: number, pivot: number): void {
    const { pool, degree, outside, weight, reachedBy } = this;
    const from = this.start[member];
    const variablesFrom = from + this.elementCount[member];
    let kept = from;
    let beyond = 0;
    let hash = 0;
    for (let k = from; k < variablesFrom; k++) {
      const element = pool[k];
      if (outside[element] === 0) degree[element] = NONE;
      if (degree[element] === NONE) continue;
      beyond += outside[element];
      hash = (hash + element) | 0;
      pool[kept++] = element;
    }
    const elementsEnd = kept;
    for (let k = variablesFrom, end = from + this.length[member]; k < end; k++) {
      const variable = pool[k];
      if (weight[variable] === 0 || reachedBy[variable] === pivot) continue;
      beyond += weight[variable];
      hash = (hash + variable) | 0;
      pool[kept++] = variable;
    }
    if (beyond === 0) return this.place(member);
    // There is room for the pivot, since the member met it through an entry that has just been dropped.
    pool[kept] = pool[elementsEnd];
    pool[elementsEnd] = pivot;
    this.elementCount[member] = elementsEnd + 1 - from;
    this.length[member] = kept + 1 - from;
    degree[member] = Math.min(degree[member], beyond);
    const bucket = (this.hash[member] = (hash >>> 0) % this.size);
    this.nextWithHash[member] = this.firstWithHash[bucket];
    this.firstWithHash[bucket] = member;
  }

  /** Merges the variables with equal lists among those that share this one's hash. */
  private mergeTwinsOf(member: number): void {
    const { pool, start, length, weight, twin, marks, nextWithHash } = this;
    if (weight[member] === 0) return;
    const first = this.firstWithHash[this.hash[member]];
    this.firstWithHash[this.hash[member]] = NONE;
    for (let one = first; one !== NONE && nextWithHash[one] !== NONE; one = nextWithHash[one]) {
      if (weight[one] === 0) continue;
      const mark = ++this.mark;
      for (let k = 0; k < length[one]; k++) marks[pool[start[one] + k]] = mark;
      for (let other = nextWithHash[one]; other !== NONE; other = nextWithHash[other]) {
        let isTwin = weight[other] > 0 && length[other] === length[one];
        for (let k = 0; isTwin && k < length[one]; k++) isTwin = marks[pool[start[other] + k]] === mark;
        if (!isTwin) continue;
        weight[one] += weight[other];
        weight[other] = 0;
        [twin[one], twin[other]] = [twin[other], twin[one]];
      }
    }
  }

  private requeueMembers(pivot: number): void {
    const { pool, weight, degree } = this;
    const from = this.start[pivot];
    let total = 0;
    let kept = from;
    for (let k = from; k < this.used; k++) {
      total += weight[pool[k]];
      if (weight[pool[k]] > 0) pool[kept++] = pool[k];
    }
    for (let k = from; k < kept; k++) {
      const member = pool[k];
      degree[member] = Math.min(degree[member] + total, this.remaining) - weight[member];
      this.queue.insert(member, degree[member]);
    }
    degree[pivot] = total;
    this.length[pivot] = kept - from;
    this.used = kept;
  }
}

/** Variables in a doubly linked list for each degree. */
class DegreeQueue {
  private readonly first: Int32Array;
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  private lowest = 0;

  constructor(size: number) {
    this.first = new Int32Array(size + 1).fill(NONE);
    this.next = new Int32Array(size);
    this.previous = new Int32Array(size);
  }

  insert(variable: number, degree: number): void {
    const next = (this.next[variable] = this.first[degree]);
    if (next !== NONE) this.previous[next] = variable;
    this.previous[variable] = NONE;
    this.first[degree] = variable;
    this.lowest = Math.min(this.lowest, degree);
  }

  remove(variable: number, degree: number): void {
    const next = this.next[variable];
    const previous = this.previous[variable];
    if (next !== NONE) this.previous[next] = previous;
    if (previous === NONE) this.first[degree] = next;
    else this.next[previous] = next;
  }

  least(): number {
    while (this.first[this.lowest] === NONE) this.lowest++;
    return this.first[this.lowest];
  }
}
