import type { Answer } from '../../solve';
import type { Block, Body, Figure, Section } from '../model';
import type { Reading } from '../reading';
import { withOwnersBrief } from './by-owner';
import { keyFigures } from './headline';
import { solverSection, type Claims } from './solver';

/** What a kind of scenario makes of its outcome: shared blocks and its own, in the order of its CSV. */
interface Contents {
  headline: string;
  /** Key figures of its own, which come first. */
  firstFigures?: Figure[];
  equilibrium: Block[];
  welfare: Block[];
  /** None while risk is yet to be worked out. */
  risk: Block[];
  claims: Claims;
}

export function bodyOf(reading: Reading, answer: Answer, contents: Contents): Body {
  const sections: Section[] = [
    { id: 'equilibrium', title: 'Equilibrium', blocks: contents.equilibrium },
    { id: 'welfare', title: 'Welfare', blocks: contents.welfare },
    { id: 'risk', title: 'Risk', blocks: contents.risk },
    solverSection(answer, contents.claims),
  ];
  return {
    headline: (answer.status === 'approximate' ? 'Approximately: ' : '') + contents.headline,
    keyFigures: keyFigures(reading, contents.firstFigures),
    sections: sections.filter(({ blocks }) => blocks.length > 0),
    withBrief: (block) => withOwnersBrief(block, reading),
  };
}
