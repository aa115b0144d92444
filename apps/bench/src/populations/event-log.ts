import { insecureSeededRandom } from 'dpboot';
import type { Population } from './population.js';

const PEOPLE = 50_000;
const MOST_VIEWS = 500;

let visitors: Population | undefined;

/** People with 1 to 500 views, heavy-tailed, who each click at a rate of their own. */
export function visitorPopulation(): Population {
  if (visitors) return visitors;
  const random = insecureSeededRandom(1);
  const views = new Float64Array(PEOPLE).map(() =>
    Math.min(MOST_VIEWS, Math.floor((1 - random.uniform()) ** -1.2)),
  );
  const clicks = views.map((count) => {
    const rate = 0.2 * random.uniform() ** 2;
    let sum = 0;
    for (let i = 0; i < count; i++) sum += +(random.uniform() < rate);
    return sum;
  });
  return (visitors = { views, clicks });
}

/** Those people as a log with one row a view. */
export function eventLog({ views, clicks }: Population): Population {
  const rows = views.reduce((sum, count) => sum + count);
  const [user, click] = [new Float64Array(rows), new Float64Array(rows)];
  for (let person = 0, row = 0; person < views.length; row += views[person++]) {
    user.fill(person, row, row + views[person]);
    click.fill(1, row, row + clicks[person]);
  }
  return { user, click };
}
