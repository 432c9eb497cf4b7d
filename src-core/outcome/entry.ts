import { sum } from '../support/numbers';
import { producing, type PlantRow } from './outcome';

type Seller = Pick<PlantRow, 'owner' | 'count' | 'entered' | 'mayStayOut'>;

/** Out of the market, so it pays nothing. An idle firm is in it, and pays its fixed cost. */
export function isOut(plant: Seller): boolean {
  return plant.mayStayOut === true && producing(plant) === 0;
}

function oneForEachOwner<Row extends Seller>(plants: Row[]): Row[] {
  return [...new Map(plants.map((plant) => [plant.owner, plant])).values()];
}

/** A row for each owner that may stay out. */
export function candidatesIn<Row extends Seller>(plants: Row[]): Row[] {
  return oneForEachOwner(plants.filter(({ mayStayOut }) => mayStayOut));
}

/** How many firms are in the market. */
export function firmsIn(plants: Seller[]): number {
  return sum(oneForEachOwner(plants).map(producing));
}

/** Whether other firms are in the market, so that its figures jump somewhere between the two. */
export function differInEntry(before: Seller[], after: Seller[]): boolean {
  const isWhole = (plant: Seller): boolean => producing(plant) === plant.count;
  return before.some((was, row) => producing(was) !== producing(after[row]) && !(isWhole(was) && isWhole(after[row])));
}
