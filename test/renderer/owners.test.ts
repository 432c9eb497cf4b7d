import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { behaviourOf, plantsOf, reassigned, withBehaviour, withoutRow } from '../../src-core/analysis/edits/behaviour';
import { resolve } from '../../src-core/scenario/resolve';
import { ownerName } from '../../src-core/scenario/resolve-owners';
import { columnsInUse } from '../../src-renderer/editors/firm-cells';
import { Misfit, withPastedCells } from '../../src-renderer/editors/paste';
import { changeToRole } from '../../src-renderer/editors/roles';
import { follower, leader, linear, market, runs } from '../support/scenarios';

const FIRMS = [
  leader('Big', 5),
  follower('North', 10, { owner: 'Acme', conduct: 0.5 }),
  follower('South', 12, { owner: 'Acme', mayStayOut: true }),
  follower('Small', 20, { conduct: 0 }),
];
const keysOf = (firms) => firms.map(({ role = 'follower', conduct, mayStayOut }) => [role, conduct, mayStayOut]);
const withRole = (firms, owner, role) =>
  withBehaviour(firms, [owner], changeToRole(role, behaviourOf(plantsOf(firms, owner))));
const pasted = (cells, row, columns) => withPastedCells(FIRMS, cells, row, columns);

describe('editing what belongs to an owner', () => {
  it('gives all its plants the lead, drops their conduct and demotes nobody', () => {
    expect(keysOf(withRole(FIRMS, 'Acme', 'leader'))).toEqual([
      ['leader', undefined, undefined],
      ['leader', undefined, undefined],
      ['leader', undefined, true],
      ['follower', 0, undefined],
    ]);
  });

  it('turns a price taker into a Cournot follower, and the reverse', () => {
    expect(withRole(FIRMS, 'Small', 'follower')[3]).not.toHaveProperty('conduct');
    expect(withRole(FIRMS, 'Big', 'price taker')[0]).toMatchObject({ role: 'follower', conduct: 0 });
  });

  it('keeps what a plant stated when that plant is removed or sold', () => {
    expect(keysOf(withoutRow(FIRMS, 1))[1]).toEqual(['follower', 0.5, true]);
    expect(keysOf(reassigned(FIRMS, 1, 'Big')).slice(1, 3)).toEqual([
      ['leader', undefined, undefined],
      ['follower', 0.5, true],
    ]);
  });

  it('never leaves rows in disagreement', () => {
    const row = fc.nat(3);
    const owner = fc.constantFrom('Acme', 'Big', 'Small', 'North', '');
    const role = fc.constantFrom('leader', 'follower', 'price taker');
    const edits = fc.oneof(
      fc.tuple(row, role).map(
        ([k, next]) =>
          (firms) =>
            withRole(firms, ownerName(firms[k]), next),
      ),
      fc.tuple(row, owner).map(
        ([k, next]) =>
          (firms) =>
            reassigned(firms, k, next || undefined),
      ),
      fc.tuple(row, fc.boolean()).map(
        ([k, mayStayOut]) =>
          (firms) =>
            withBehaviour(firms, [ownerName(firms[k])], { mayStayOut }),
      ),
      fc
        .tuple(
          fc.nat(2),
          fc.array(fc.tuple(role, owner, fc.constantFrom('', '0', '0.3'), fc.constantFrom('', 'yes', 'no')), {
            maxLength: 2,
          }),
          fc.subarray([0, 1, 2, 3], { minLength: 1 }),
        )
        .map(([k, cells, kept]) => (firms) => {
          const pick = (items) => kept.map((column) => items[column]);
          try {
            return withPastedCells(firms, cells.map(pick), k, pick(['role', 'owner', 'conduct', 'mayStayOut']));
          } catch (error) {
            if (error instanceof Misfit) return firms;
            throw error;
          }
        }),
    );
    fc.assert(
      fc.property(fc.array(edits, { maxLength: 8 }), (steps) => {
        const firms = steps.reduce((so, step) => step(so), FIRMS);
        expect(() => resolve(market(linear(100, 1), firms))).not.toThrow();
      }),
      runs(300),
    );
  });

  it('needs no column for a price taker', () => {
    expect(columnsInUse([FIRMS[0], FIRMS[3]])).toEqual([]);
    expect(columnsInUse(FIRMS)).toEqual(['owner', 'mayStayOut', 'conduct']);
  });
});

describe('pasting what belongs to an owner', () => {
  it('reads roles, conduct and yes or no, from one cell of each owner', () => {
    const cells = [
      ['Fringe', '', 'TRUE'],
      ['', '25%', ''],
      ['follower', '', 'no'],
      ['Leader', '', 'x'],
    ];
    expect(keysOf(pasted(cells, 0, ['role', 'conduct', 'mayStayOut']))).toEqual([
      ['follower', 0, true],
      ['follower', 0.25, undefined],
      ['follower', 0.25, undefined],
      ['leader', undefined, true],
    ]);
  });

  it('reaches the plants outside the pasted rows', () => {
    expect(pasted([['0.1']], 2, ['conduct']).map(({ conduct }) => conduct)).toEqual([undefined, 0.1, 0.1, 0]);
  });

  it.each([
    [[['0.1'], ['0.2']], 1, ['conduct'], /plants of "Acme" would disagree under Conduct/],
    [[['maybe']], 1, ['mayStayOut'], /"maybe" would land under May stay out/],
    [[['boss']], 1, ['role'], /leader, follower or price taker/],
    [[['0']], 0, ['conduct'], /"Big" is a leader/],
    [[['fringe', '0.5']], 3, ['role', 'conduct'], /price taker with a conduct other than 0/],
  ])('pastes nothing of %j', (cells, row, columns, message) =>
    expect(() => pasted(cells, row, columns)).toThrow(message),
  );
});
