import type { Expr } from './graph';

/** A smooth expression in variables alone as formula text that parses back to the same function. */
export function printFormula(root: Expr, variables: readonly string[]): string {
  const bracketed = (node: Expr, loose: readonly string[]): string =>
    loose.includes(node.op) || (node.op === 'constant' && node.value < 0) ? `(${print(node)})` : print(node);
  const factor = (node: Expr): string => bracketed(node, ['sum']);
  const operand = (node: Expr): string => bracketed(node, ['sum', 'product', 'power']);

  function print(node: Expr): string {
    const [a, b] = node.args;
    switch (node.op) {
      case 'constant':
        return String(node.value);
      case 'variable':
        return variables[node.value];
      case 'sum': {
        const terms = node.args.map((arg, i) => {
          const size = Math.abs(node.weights[i]);
          return `${node.weights[i] < 0 ? ' - ' : ' + '}${size === 1 ? '' : `${size}*`}${factor(arg)}`;
        });
        const text = terms.join('');
        return node.value === 0 ? text.replace(/^ \+ /, '').replace(/^ - /, '-') : `${node.value}${text}`;
      }
      case 'product':
        return `${factor(a)}*${factor(b)}`;
      case 'power':
        return `${operand(a)}^${operand(b)}`;
      case 'shock':
      case 'step':
      case 'mean':
        throw new Error(`The formula language has no "${node.op}".`);
      default:
        return `${node.op}(${node.args.map(print).join(', ')})`;
    }
  }
  return print(root);
}
