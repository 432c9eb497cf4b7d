import type { Expr } from '../../formula/graph';
import { didYouMean, quoted } from '../../support/suggest';
import { memberName, type Key } from '../model';
import { RuleError } from './faults';
import type { Scope } from './scope';
import type { Statement } from './syntax';
import type { Item } from './tables';

/** What a statement declares for one value of its indexes. */
export interface Member {
  /** As the results have it. An unnamed constraint and an objective have "". */
  name: string;
  keys: Item[];
  statement: Statement;
  scope: Scope;
  /** The player that it belongs to. */
  owner?: Member;
  /** A variable, a let's formula or a constraint's shadow price, once that is built. */
  expr?: Expr;
}

interface Branch {
  member?: Member;
  next?: Map<Key, Branch>;
}

/** The members of one name, which several statements may declare between them. */
export class Family {
  private readonly root: Branch = {};
  private readonly members: Member[] = [];
  /** Only a comma in a key lets two members have one name in the results. */
  private readonly withCommas = new Map<string, Member>();

  constructor(
    readonly name: string,
    readonly indexCount: number,
    /** Of its first statement. */
    readonly line: number,
  ) {}

  /** Adds a member, unless it returns the one that has its keys or its name. */
  add(member: Member): Member | undefined {
    let branch = this.root;
    for (const { id } of member.keys) {
      let next = (branch.next ??= new Map<Key, Branch>()).get(id);
      if (!next) branch.next.set(id, (next = {}));
      branch = next;
    }
    const twin = branch.member ?? this.withCommas.get(member.name);
    if (twin) return twin;
    if (member.keys.some(({ key }) => typeof key === 'string' && key.includes(',')))
      this.withCommas.set(member.name, member);
    this.members.push((branch.member = member));
    return undefined;
  }

  find(keys: readonly Item[]): Member | undefined {
    let branch: Branch | undefined = this.root;
    for (let i = 0; i < keys.length && branch; i++) branch = branch.next?.get(keys[i].id);
    return branch?.member;
  }

  /** Why there is no member with these keys. A key from a cell that no member has is that cell's fault. */
  missing(keys: readonly Item[], at: RuleError['span']): RuleError {
    const stray = keys.findIndex(({ id }, i) => !this.members.some((member) => member.keys[i].id === id));
    const item = stray < 0 ? undefined : keys[stray];
    const hint =
      typeof item?.id === 'string'
        ? didYouMean(item.id, new Set(this.members.map((member) => String(member.keys[stray].key))))
        : '';
    const [first, last] = [this.members.at(0), this.members.at(-1)];
    const extent = !first
      ? 'no members'
      : first === last
        ? `only ${first.name}`
        : `members from ${first.name} to ${last?.name}`;
    const wanted = memberName(
      this.name,
      keys.map(({ key }) => key),
    );
    const message = `There is no ${wanted.length > 80 ? quoted(wanted) : wanted}.${hint || ` Line ${this.line} declares ${extent}.`}`;
    const cell = item?.set ? undefined : item?.cell;
    return new RuleError(message, cell ? undefined : at, cell);
  }
}
