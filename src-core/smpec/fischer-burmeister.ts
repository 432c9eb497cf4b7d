/** A function of two numbers with its first and second partial derivatives. */
export interface Jet {
  value: number;
  a: number;
  b: number;
  aa: number;
  ab: number;
  bb: number;
}

/** φ_ε of section 3. It is zero exactly when a, b > 0 and 2ab = ε². */
export function fischerBurmeister(a: number, b: number, epsilon: number): Jet {
  const root = Math.hypot(a, b, epsilon);
  const cube = root ** 3;
  // Where a difference would cancel, its conjugate form, as in (4.18), does not.
  const slope = (own: number, other: number): number =>
    own > 0 ? (other * other + epsilon * epsilon) / (root * (root + own)) : 1 - own / root;
  return {
    value: a + b > 0 ? (2 * a * b - epsilon * epsilon) / (a + b + root) : a + b - root,
    a: slope(a, b),
    b: slope(b, a),
    aa: -(b * b + epsilon * epsilon) / cube,
    ab: (a * b) / cube,
    bb: -(a * a + epsilon * epsilon) / cube,
  };
}

/** The residual of y ⟂ F within bounds, as a function of (y, F): φ(y − lower, −φ(upper − y, −F)). */
export function pairResidual(y: number, value: number, lower: number, upper: number, epsilon: number): Jet {
  let inner: Jet = { value, a: 0, b: 1, aa: 0, ab: 0, bb: 0 };
  if (upper < Infinity) {
    const top = fischerBurmeister(upper - y, -value, epsilon);
    inner = { value: -top.value, a: top.a, b: top.b, aa: -top.aa, ab: -top.ab, bb: -top.bb };
  }
  if (lower === -Infinity) return inner;
  const outer = fischerBurmeister(y - lower, inner.value, epsilon);
  return {
    value: outer.value,
    a: outer.a + outer.b * inner.a,
    b: outer.b * inner.b,
    aa: outer.aa + 2 * outer.ab * inner.a + outer.bb * inner.a ** 2 + outer.b * inner.aa,
    ab: (outer.ab + outer.bb * inner.a) * inner.b + outer.b * inner.ab,
    bb: outer.bb * inner.b ** 2 + outer.b * inner.bb,
  };
}
