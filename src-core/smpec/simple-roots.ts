import type { Expr, Graph } from '../formula/graph';
import { listed } from '../support/suggest';
import { functionName, functionsOf, type Program } from './program';

const MOST_NAMED = 4;

/**
 * Only the sign of a constraint or a pair's formula matters, so h³ may stand as h. That has the same roots, but with a
 * slope at them, and so with multipliers.
 */
export function withSimpleRoots(program: Program): Program {
  const { graph, constraints, pairs } = program;
  return {
    ...program,
    constraints: constraints.map(({ expr, isEquality }) => ({ expr: simplified(graph, expr, isEquality), isEquality })),
    pairs: pairs.map(({ expr, variable }) => ({ expr: simplified(graph, expr, false), variable })),
  };
}

export function simpleRootNotes(program: Program): string[] {
  const simple = functionsOf(withSimpleRoots(program));
  const names = functionsOf(program).flatMap((expr, row) => (expr === simple[row] ? [] : [functionName(program, row)]));
  if (names.length === 0) return [];
  return [
    `Repeated factors were dropped from ${listed(names, MOST_NAMED)}. That moves no root, and the multipliers belong to the simpler form.`,
  ];
}

/** An equality keeps only the zeros of its formula; anything else keeps the sign too. */
function simplified(graph: Graph, expr: Expr, isEquality: boolean): Expr {
  const multiplicities = new Map<Expr, number>();
  const sign = collectFactors(expr, 1, multiplicities);
  const factors = [...multiplicities].map(([base, times]) => ({ base, times, kept: isEquality ? 1 : 2 - (times % 2) }));
  if (factors.every(({ base, times, kept }) => times === kept || !base.hasVariables)) return expr;
  const powers = factors.map(({ base, kept }) => graph.power(base, graph.constant(kept)));
  return graph.scale(
    powers.reduce((product, power) => graph.multiply(product, power)),
    sign,
  );
}

/** Counts each factor into `multiplicities`, and gives the sign of the numbers among them. */
function collectFactors(node: Expr, times: number, multiplicities: Map<Expr, number>): number {
  const [a, b] = node.args;
  if (node.op === 'product') return collectFactors(a, times, multiplicities) * collectFactors(b, times, multiplicities);
  if (node.op === 'sum' && node.args.length === 1 && node.value === 0)
    return Math.sign(node.weights[0]) ** times * collectFactors(a, times, multiplicities);
  if (node.op === 'power' && b.op === 'constant' && Number.isSafeInteger(b.value) && b.value > 1)
    return collectFactors(a, times * b.value, multiplicities);
  multiplicities.set(node, (multiplicities.get(node) ?? 0) + times);
  return 1;
}
