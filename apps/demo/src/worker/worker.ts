import { assess } from '../guarantee/assess.js';
import { countPeople, inspect, makeRelease, makeStudy } from '../analyse/tasks/data-tasks.js';
import { forecast, forecastStudy } from '../analyse/tasks/forecasts.js';
import { interpret } from '../analyse/tasks/interpret.js';
import { recipes, report } from '../analyse/tasks/recipes.js';
import { simulate } from '../coverage/simulate.js';
import type { Call, Failure, Reply, Tasks } from './protocol.js';

const TASKS: Tasks = {
  inspect,
  countPeople,
  forecast,
  forecastStudy,
  makeRelease,
  makeStudy,
  interpret,
  recipes,
  report,
  assess,
  simulate,
};

const send = (reply: Reply): void => postMessage(reply);

async function answer({ id, task, input }: Call): Promise<void> {
  try {
    const result = await TASKS[task](input as never, (progress: unknown) => send({ id, progress }));
    send({ id, result });
  } catch (error) {
    const { message, argument } = error as Failure;
    send({ id, failure: { message, argument } });
  }
}

addEventListener('message', ({ data }: MessageEvent<Call>) => void answer(data));
