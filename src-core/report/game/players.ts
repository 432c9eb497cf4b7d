import { greatest, max } from 'd3-array';
import type { Quantity } from '../../analysis/measures/measure';
import { memberLabel, ownEntry } from '../../analysis/measures/quantities';
import { memberName } from '../../game/model';
import type { BestResponseCheck, GameOutcome, PlayerOutcome } from '../../game/result';
import type { Answer } from '../../solve';
import { counted } from '../../support/numerals';
import { listed } from '../../support/suggest';
import { withLargest } from '../abridged';
import { figure, noteOf, table, type ColumnSpec } from '../blocks';
import { nameColumn } from '../columns';
import { withUnit, type Table } from '../model';
import { formatTick } from '../number-format';
import type { Claims } from '../sections/solver';
import { errorColumn, seenInWords } from './tables';

const CHECKS: Record<BestResponseCheck, { words: string; meaning: string }> = {
  convexity: {
    words: 'proved: convex',
    meaning: 'Where its problem is convex, a choice that no small change improves is the best of all.',
  },
  bounds: { words: 'proved: bounds', meaning: 'Bounds rule out a better choice anywhere in its range.' },
  search: {
    words: 'searched for',
    meaning: 'A search from several starts found no better choice, which does not prove that there is none.',
  },
};
/** In an answer that is not `solved`, a gain below this share of the objective is still the solver's rounding. */
const ROUNDING = 1e-9;
/** Equilibria that are this close, for the size of a variable, agree in it. */
const ALIKE = 1e-7;
const MOST_EQUILIBRIA = 5;

/** An unbounded gain is null once the answer has been through JSON. */
function gainOf({ gain }: PlayerOutcome): number {
  return Number.isFinite(gain) ? gain : Infinity;
}

function gainText(player: PlayerOutcome, { status }: Answer): string | undefined {
  if (gainOf(player) === Infinity) return 'no limit';
  return status === 'solved' || player.gain <= ROUNDING * Math.abs(player.objective) ? 'none' : undefined;
}

function seesText({ sees }: PlayerOutcome): string | undefined {
  return sees && (sees.length === 0 ? 'no shock' : seenInWords(sees));
}

function mindsText({ cvarTails }: PlayerOutcome): string {
  return cvarTails
    ? `cvar at ${listed(
        cvarTails.map((tail) => formatTick(tail, true)),
        3,
      )}`
    : 'the mean';
}

export function playerTables(answer: Answer, { players, standardErrors, inSample }: GameOutcome): Table[] {
  if (players.length === 0) return [];
  const errors = new Map(Object.entries(standardErrors?.objectives ?? {}));
  const error = ({ name }: PlayerOutcome): number | undefined => errors.get(name);
  const checks = [...new Set(players.map(({ bestResponse }) => bestResponse))];
  const isCautious = players.some(({ cvarTails }) => cvarTails);
  const note = noteOf([
    answer.sampling.rule !== 'none' &&
      (isCautious
        ? 'An objective with a cvar is risk-adjusted: it gives extra weight to the worst outcomes. Any other is an expectation.'
        : 'Objectives are expectations.'),
    'The gain is the most that a player was found to get by choosing otherwise.',
    ...checks.map((check) => CHECKS[check].meaning),
  ]);
  const whole = table(
    'players',
    'Players',
    players,
    [
      nameColumn('Player'),
      { key: 'role', label: 'Role', value: ({ role }) => role },
      { key: 'sees', label: 'Sees', value: seesText, isOptional: true },
      {
        key: 'minds',
        label: 'Minds',
        value: (player) => (isCautious ? mindsText(player) : undefined),
        isOptional: true,
      },
      { key: 'objective', label: 'Objective', value: ({ objective }) => objective, error },
      errorColumn(players, error),
      {
        key: 'inSample',
        label: 'On its own sample',
        value: ({ name }) => ownEntry(inSample, name),
        error,
        isOptional: true,
        isFileOnly: true,
      },
      { key: 'gain', label: 'Gain', style: 'error', value: gainOf, text: (player) => gainText(player, answer) },
      {
        key: 'bestResponse',
        label: 'Best response',
        value: ({ bestResponse }) => bestResponse,
        text: ({ bestResponse }) => CHECKS[bestResponse].words,
      },
    ],
    { note },
  );
  const sizes = players.map(({ role, objective }) => (role === 'leader' ? Infinity : Math.abs(objective)));
  return [withLargest(whole, sizes, 'players', 'leaders first and then by the size of their objectives')];
}

export function gameClaims(answer: Answer, { players }: GameOutcome): Claims {
  const leaders = players.filter(({ role }) => role === 'leader').length;
  const keenest = greatest(players, gainOf);
  const searched = players.filter(({ bestResponse }) => bestResponse === 'search').length;
  const reach = {
    global: 'No other choice would serve the leader better.',
    local: "The leader's choice is the best that was found. A better one further away is not ruled out.",
    equilibrium: `${leaders > 1 ? 'Each leader answers the others' : 'Nobody leads'}, so there is no one objective. Other equilibria may exist.`,
  }[answer.optimum];
  if (!keenest) return { reach };
  const gain = figure('largestGain', 'Largest gain from deviating', gainOf(keenest), { style: 'error' });
  return {
    reach,
    gains: [
      { ...gain, cell: { ...gain.cell, text: gainText(keenest, answer) ?? gain.cell.text } },
      figure(
        'bestResponses',
        'Best responses proved',
        `${counted(players.length - searched)} of ${counted(players.length)}`,
        {
          hint: searched > 0 ? 'One that is not proved was searched for.' : undefined,
        },
      ),
    ],
  };
}

/** The variables in which other equilibria differ from the one that is shown. */
export function otherEquilibriaTables(quantities: Quantity[], { variables }: Answer, game: GameOutcome): Table[] {
  const others = game.otherEquilibria ?? [];
  if (others.length === 0) return [];
  const rows = quantities
    .filter(({ kind }) => kind === 'variable')
    .flatMap((quantity) => {
      const names = quantity.members.map((keys) => memberName(quantity.name, keys));
      const size = max([variables, ...others], (point) => max(names, (name) => Math.abs(point[name]))) ?? 0;
      return quantity.members.map((keys, k) => ({
        name: names[k],
        label: withUnit(memberLabel(quantity, keys), quantity.unit),
        distance: (max(others, (point) => Math.abs(point[names[k]] - variables[names[k]])) ?? 0) / size,
      }));
    })
    .filter(({ distance }) => distance > ALIKE);
  type Row = (typeof rows)[number];
  const whole = table(
    'other-equilibria',
    'Other equilibria',
    rows,
    [
      { key: 'variable', label: 'Variable', value: ({ name }) => name, text: ({ label }) => label },
      { key: 'shown', label: 'As shown', value: ({ name }) => variables[name] },
      ...others.map((point, k): ColumnSpec<Row> => ({
        key: `other${k + 1}`,
        label: `Other ${k + 1}`,
        value: ({ name }) => point[name],
        isFileOnly: k >= MOST_EQUILIBRIA,
      })),
    ],
    {
      note: noteOf([
        'Each was checked like the answer, and there may be more. Variables that are the same in all are left out.',
        others.length > MOST_EQUILIBRIA && `The CSV export has all ${counted(others.length)}.`,
      ]),
    },
  );
  const distances = rows.map(({ distance }) => distance);
  return [withLargest(whole, distances, 'variables', 'from those that differ most')];
}
