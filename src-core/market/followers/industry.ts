import { InputError, NoAnswer } from '../../support/errors';
import { brief, clamp, tidied } from '../../support/numbers';
import { bracketFrom, closerEnd, bracketedRoot } from '../../optimize/root';
import type { DemandCurve } from '../../economics/curve';
import { mixStretch, type Firm } from '../../economics/firm';
import { netPrice, type Tax } from '../model';
import { PlainFollowers } from './plain-followers';
import type { Plant } from '../../economics/plant';

/** How followers set output: against their own marginal revenue, the price, or the industry's marginal revenue. */
export type Conduct = 'cournot' | 'competitive' | 'collusive';

/** The demand curve at a total output, net of tax. */
export interface Terms {
  total: number;
  price: number;
  /** How fast the price falls. */
  steepness: number;
  curvature: number;
  piece: number;
}

/** What the followers would make if total output were as given. */
export interface Response extends Terms {
  supplied: number;
  /** d(supplied)/d(total). */
  suppliedSlope: number;
  /** Equal for two totals when every follower is on the same stretch of its reply. */
  regime: number;
  /** Between two totals, `suppliedSlope` varies by no more than this does. NaN where that is not known. */
  roughness: number;
}

/** For a follower whose first-order condition has several solutions: picks one, or NaN if it is not there. */
export type Choice = (terms: Terms) => { output: number; responsiveness: number; stretch: number };

/** The followers and demand in one state of the world. Followers interact only through total output. */
export class Industry {
  constructor(
    readonly demand: DemandCurve,
    readonly tax: Tax,
    /** Every row's plant, the leader's too. */
    readonly plants: Plant[],
    readonly followers: Firm[],
    readonly choices?: ReadonlyMap<Firm, Choice>,
  ) {}

  with({
    followers = this.followers,
    tax = this.tax,
    choices,
  }: Partial<Pick<Industry, 'followers' | 'tax' | 'choices'>>): Industry {
    return new Industry(this.demand, tax, this.plants, followers, choices);
  }

  price(total: number): number {
    return netPrice(this.demand.at(total).value, this.tax);
  }

  terms(total: number): Terms {
    const { value, slope, curvature, piece } = this.demand.at(total);
    if (slope * total > 1e-9 * Math.abs(value)) {
      throw InputError.at(
        ['demand'],
        `The price rises with total output around Q = ${brief(total, 4)}. Demand must slope down.`,
      );
    }
    const kept = 1 - this.tax.adValorem;
    return {
      total,
      price: netPrice(value, this.tax),
      steepness: Math.max(0, -slope * kept),
      curvature: curvature * kept,
      piece,
    };
  }

  /** Writes each follower's output by row into `outputs`, if given. */
  respond(total: number, conduct: Conduct, outputs?: Float64Array): Response {
    const terms = this.terms(total);
    const { price, curvature } = terms;
    const isCournot = conduct === 'cournot';
    const signal = conduct === 'collusive' ? price - terms.steepness * total : price;
    const steepness = isCournot ? terms.steepness : 0;
    const signalSlope = conduct === 'collusive' ? curvature * total - 2 * terms.steepness : -terms.steepness;
    // No reply above the total can be part of an equilibrium; the cap keeps unlimited ones finite.
    const limit = Math.max(2 * total, 1e-300);
    const plain = PlainFollowers.among(this.followers);
    const packed = plain?.reply(signal, steepness, limit, outputs);
    let supplied = packed?.supplied ?? 0;
    let suppliedSlope =
      packed && packed.byLevel > 0
        ? packed.byLevel * signalSlope + (isCournot ? packed.bySteepness * curvature : 0)
        : 0;
    let regime = mixStretch(terms.piece, packed?.regime ?? 0);
    for (const firm of plain?.others ?? this.followers) {
      const choice = this.choices?.get(firm);
      let output: number;
      let responsiveness: number;
      if (firm.plants.length > 1) {
        const dispatch = firm.reply(signal, steepness, limit);
        output = dispatch.total;
        responsiveness = 1 / (steepness + 1 / dispatch.responsiveness);
        regime = mixStretch(regime, dispatch.stretch);
        if (outputs) firm.plants.forEach((plant, k) => (outputs[plant.row] = dispatch.outputs[k]));
      } else {
        const plant = firm.plants[0];
        const chosen = choice?.(terms);
        output = chosen ? chosen.output : plant.supply(signal, steepness, limit);
        responsiveness = (chosen ?? plant).responsiveness;
        regime = mixStretch(regime, (chosen ?? plant).stretch);
        if (outputs) outputs[plant.row] = output;
      }
      supplied += firm.copies * output;
      if (responsiveness !== 0)
        suppliedSlope +=
          firm.copies * responsiveness * (isCournot && output > 0 ? signalSlope + curvature * output : signalSlope);
    }
    const roughness =
      packed && plain?.others.length === 0 && this.demand.steepness !== undefined ? packed.kinks * steepness : NaN;
    return {
      total,
      price,
      steepness: terms.steepness,
      curvature,
      piece: terms.piece,
      supplied,
      suppliedSlope,
      regime,
      roughness,
    };
  }

  /** The followers' equilibrium when the leader makes `committed`. */
  clear(committed: number, conduct: Conduct, guess: number): Response {
    let total = Math.max(guess, committed) || 1;
    for (let step = 0; step < 5 && total > 0; step++) {
      const response = this.respond(total, conduct);
      const excess = committed + response.supplied - total;
      if (Math.abs(excess) <= 1e-14 * total) return response;
      total = Math.max(committed, total + excess / (1 - response.suppliedSlope));
    }
    const excess = (at: number): number => committed + this.respond(at, conduct).supplied - at;
    const bracket = bracketFrom(excess, Math.max(guess, committed) || 1, 1.2);
    if (bracket) return this.respond(closerEnd(bracketedRoot(excess, bracket)), conduct);
    if (excess(1e100) > 0)
      throw new NoAnswer(
        'unbounded',
        'Output would grow without limit, because the price never falls to marginal cost. Give the firms capacities, or check demand.',
      );
    return this.respond(0, conduct);
  }

  /**
   * The followers' outputs by row, such that with the leader's they make up `total`. Where replies
   * jump at that total (a kink in demand, or price-takers at their marginal cost) they share the gap.
   */
  outputsAt(total: number, committed: number, conduct: Conduct): Float64Array {
    const outputs = new Float64Array(this.plants.length);
    const wanted = total - committed;
    const { supplied } = this.respond(total, conduct, outputs);
    if (Math.abs(supplied - wanted) > 1e-11 * total) {
      const beyond = new Float64Array(outputs.length);
      const more = this.respond(total * (1 - 1e-14), conduct, outputs).supplied;
      const less = this.respond(total * (1 + 1e-14), conduct, beyond).supplied;
      const share = clamp((more - wanted) / (more - less), 0, 1) || 0;
      beyond.forEach((output, row) => (outputs[row] += share * (output - outputs[row])));
    }
    return outputs;
  }

  /** Puts outputs that are within rounding of a bound exactly on it. */
  snap(outputs: Float64Array, total: number): Float64Array {
    const rounding = 1e-12 * total;
    return outputs.map((output, row) => {
      const { capacity } = this.plants[row];
      return output <= Math.min(rounding, capacity / 2) ? 0 : capacity - output <= rounding ? capacity : tidied(output);
    });
  }
}
