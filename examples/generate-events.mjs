// Writes events.csv, a made-up log of an A/B test. Usage: node examples/generate-events.mjs > examples/events.csv
const USERS = 6000;
const CLICK_RATE = { old: 0.2, new: 0.25 };
const ORDERS_PER_CLICK = 0.12;

// Park and Miller's generator, whose products stay exact in a double.
let state = 2024;
const uniform = () => (state = (state * 48271) % 2147483647) / 2147483647;

/** The number of tries up to the first success. */
function geometric(chance) {
  let tries = 1;
  while (uniform() >= chance) tries++;
  return tries;
}

function binomial(tries, chance) {
  return Array.from({ length: tries }, uniform).filter((draw) => draw < chance).length;
}

const visits = [];
for (let user = 1; user <= USERS; user++) {
  const arm = uniform() < 0.5 ? 'old' : 'new';
  const device = uniform() < 0.6 ? 'phone' : 'desk';
  // Users differ, which is why one user's rows are not independent.
  const keenness = 2 * uniform();
  for (let left = geometric(0.4); left > 0; left--) {
    const day = 1 + Math.floor(14 * uniform());
    const views = geometric(0.3);
    const clicks = binomial(views, CLICK_RATE[arm] * keenness);
    const spend = binomial(clicks, ORDERS_PER_CLICK) * (5 + Math.floor(30 * uniform()));
    visits.push([day, user, arm, device, views, clicks, spend]);
  }
}
visits.sort(([one], [other]) => one - other);
console.log(['day,user,arm,device,views,clicks,spend', ...visits].join('\n'));
