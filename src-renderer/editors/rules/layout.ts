import { meaning, type Rules, type Statement } from '../../../src-core/game/language/syntax';

/** A statement where it is shown. */
export interface Shown {
  statement: Statement;
  /** Of the section that it begins, unless that is a player's. */
  heading?: string;
  /** The words before its formula. */
  lead: string;
  /** The lines of comment above it. */
  comment: string;
}

/** Within a player, as a textbook states a problem. */
const ORDER = ['player', 'choose', 'objective', 'constraint', undefined];

/** Each player's problem, then the equilibrium conditions, then the definitions. */
export function laidOut({ text, lineStarts, statements }: Rules): Shown[] {
  const players: Shown[][] = [[]];
  const [conditions, definitions]: Shown[][] = [[], []];
  statements.forEach((statement, k) => {
    const above = text.slice(lineStarts[k === 0 ? 0 : statements[k - 1].lastLine], statement.start);
    const comment = above.replace(/^[ \t]*#+/gm, '').trim();
    const type = meaning(statement);
    if (type === 'player') players.push([]);
    const section = type === 'let' ? definitions : type === 'equilibrium' ? conditions : players[players.length - 1];
    section.push({ statement, comment, lead: leadOf(statement) });
  });
  if (conditions.length > 0) conditions[0].heading = 'Equilibrium conditions';
  if (definitions.length > 0) definitions[0].heading = 'Definitions';
  const rank = ({ statement }: Shown): number => ORDER.indexOf(meaning(statement));
  return [...players.flatMap((own) => own.sort((a, b) => rank(a) - rank(b))), ...conditions, ...definitions].map(
    (shown, k, all) => (k > 0 && all[k - 1].lead === shown.lead && shown.lead ? { ...shown, lead: ' ' } : shown),
  );
}

function leadOf(statement: Statement): string {
  if (statement.type === 'objective') return statement.sense === 'maximize' ? 'to maximise' : 'to minimise';
  return statement.type === 'choose' ? 'chooses' : statement.type === 'constraint' ? 'subject to' : '';
}
