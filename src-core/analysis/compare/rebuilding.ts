import { ownerName } from '../../scenario/resolve-owners';
import { NOT_NEGATIVE, Resolver } from '../../scenario/resolver';
import type { Entry, FirmSpec, MarketScenario } from '../../scenario/schema';
import { isAnswer } from '../../solve';
import { InputError } from '../../support/errors';
import { listed, quoted } from '../../support/suggest';
import { textFromEntry } from '../../tables/typing';
import {
  buildersIn,
  commitsOutput,
  likeliestProject,
  payingPerUnit,
  standing,
  strayCapacityCosts,
  withoutCapacityCost,
} from '../edits/building';
import { rowNameOf } from '../edits/behaviour';
import { solveOnce } from './largest-member';

/** A market after a change, and what the comparison's title should add about its capacity. */
export interface Rebuilt {
  scenario: MarketScenario;
  remarks: string[];
}

/** Settles who builds what once a change has moved the timing, the lead or the ownership. `costs` are by plant, for new builders. */
export function rebuilt(before: MarketScenario, after: MarketScenario, costs: Record<string, Entry> = {}): Rebuilt {
  const ended =
    before.timing === 'capacity-first' ? withFormerBuilders(before, after) : { scenario: after, remarks: [] };
  const merged = withOneProjectEach(ended.scenario);
  const begun = withNewBuilders(merged.scenario, new Map(Object.entries(costs)));
  return { scenario: begun.scenario, remarks: [...ended.remarks, ...merged.remarks, ...begun.remarks] };
}

function withFormerBuilders(before: MarketScenario, after: MarketScenario): Rebuilt {
  const rows = strayCapacityCosts(after);
  if (rows.length === 0) return { scenario: after, remarks: [] };
  const names = listed(rows.map((row) => after.firms[row].name));
  const changing = (change: (firm: FirmSpec) => FirmSpec): MarketScenario => ({
    ...after,
    firms: after.firms.map((firm, row) => (rows.includes(row) ? change(firm) : firm)),
  });
  if (rows.every((row) => commitsOutput(after, after.firms[row])))
    return {
      scenario: changing(payingPerUnit),
      remarks: [`with the capacity cost of ${names} paid on each unit made`],
    };

  const result = solveOnce(before);
  if (!isAnswer(result))
    throw InputError.at(
      [],
      `The capacity of ${names} would be held as built, but the market has no answer before the change (${result.status}). ${result.message}`,
    );
  const outcomes = new Map(result.market?.firms.map((firm) => [firm.name, firm]));
  const held = (firm: FirmSpec): FirmSpec => {
    const { capacity, built } = outcomes.get(firm.name) ?? {};
    return standing(firm, capacity ?? 0, built?.outlay ?? 0);
  };
  return { scenario: changing(held), remarks: [`with the capacity of ${names} held as built`] };
}

/** A firm builds one plant, which loses it nothing only if that plant is never the dearer one. */
function withOneProjectEach(scenario: MarketScenario): Rebuilt {
  const firms = [...scenario.firms];
  const remarks: string[] = [];
  for (const { rows } of scenario.timing === 'capacity-first' ? buildersIn(firms) : []) {
    const projects = rows.filter((row) => firms[row].capacityCost !== undefined);
    if (projects.length < 2) continue;
    const kept = projects.find((row) =>
      projects.every((other) => other === row || isNeverDearer(scenario, firms[row], firms[other])),
    );
    if (kept === undefined)
      throw InputError.at(
        ['firms'],
        `Under the timing "capacity-first" a firm builds one plant, and the merged firm might want each of ${listed(projects.map((row) => quoted(firms[row].name)))}. Builders can merge only if one of their plants has a flat cost and no limit, and costs no more than the others to build or to run.`,
      );
    for (const row of projects) if (row !== kept) firms[row] = { ...withoutCapacityCost(firms[row]), capacity: 0 };
    remarks.push(`building only ${firms[kept].name}`);
  }
  return { scenario: { ...scenario, firms }, remarks };
}

function isNeverDearer(scenario: MarketScenario, plant: FirmSpec, other: FirmSpec): boolean {
  const resolver = new Resolver(scenario);
  // An entry that names a shock has no one value, and compares only with the same text.
  const isAtMost = (first: Entry = 0, second: Entry = 0): boolean =>
    first === second || resolver.number(first, []) <= resolver.number(second, []);
  return (
    plant.cost.form === 'linear' &&
    plant.capacity === undefined &&
    other.cost.form !== 'formula' &&
    (other.cost.form === 'linear' || isAtMost(0, other.cost.slope)) &&
    isAtMost(plant.cost.marginal, other.cost.marginal) &&
    isAtMost(plant.capacityCost, other.capacityCost)
  );
}

function withNewBuilders(scenario: MarketScenario, costs: Map<string, Entry>): Rebuilt {
  const firms = [...scenario.firms];
  const resolver = new Resolver(scenario);
  const builders =
    scenario.timing === 'capacity-first' ? buildersIn(firms).filter(({ built }) => built === undefined) : [];
  const remarks = builders.flatMap((builder) => {
    // A firm that was split off a row with a count may go by that row's name.
    const keyOf = ({ name }: FirmSpec): string => (costs.has(name) ? name : rowNameOf(name));
    const row = builder.rows.find((plant) => costs.has(keyOf(firms[plant]))) ?? likeliestProject(firms, builder);
    const name = keyOf(firms[row]);
    const capacityCost = costs.get(name);
    if (capacityCost === undefined)
      resolver.report(
        ['capacityCosts', name],
        `Under the timing "capacity-first" ${quoted(ownerName(firms[row]))} would build a plant. Give the cost of each unit of its capacity (--capacity-cost ${name}=COST).`,
      );
    else resolver.number(capacityCost, ['capacityCosts', name], NOT_NEGATIVE);
    firms[row] = { ...firms[row], capacityCost };
    costs.delete(name);
    return [`with ${name} built at ${textFromEntry(capacityCost ?? '')} per unit`];
  });
  for (const name of costs.keys())
    resolver.report(
      ['capacityCosts', name],
      `This change does not have ${quoted(name)} built. A capacity cost is for one plant of each leader that starts to build, under the timing "capacity-first".`,
    );
  resolver.finish();
  return { scenario: { ...scenario, firms }, remarks };
}
