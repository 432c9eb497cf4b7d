import type { Expr } from './graph';

/** An expression without means or slopes of kinks as formula text that parses back to the same function. */
export function printFormula(root: Expr, variables: readonly string[], shocks: readonly string[] = []): string {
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
      case 'shock':
        return shocks[node.value];
      case 'product': {
        const [over, under] = isReciprocal(a) ? [b, a] : [a, b];
        return isReciprocal(under) ? `${factor(over)}/${operand(under.args[0])}` : `${factor(a)}*${factor(b)}`;
      }
      case 'power':
        return isReciprocal(node) ? `1/${operand(a)}` : `${operand(a)}^${operand(b)}`;
      case 'gate':
      case 'step':
      case 'mean':
        throw new Error(`The formula language has no "${node.op}".`);
      default:
        return `${node.op}(${node.args.map(print).join(', ')})`;
    }
  }
  return print(root);
}

function isReciprocal({ op, args }: Expr): boolean {
  return op === 'power' && args[1].op === 'constant' && args[1].value === -1;
}
