/**
 * Makes a trigger for work that reads the controls when it starts. Triggers that come while it runs
 * merge into one more run, so a dragged slider builds no queue. `work` must not reject, and may ask
 * whether it has been outdated.
 */
export function latestOnly(work: (isOutdated: () => boolean) => Promise<void>): () => void {
  let isRunning = false;
  let isWanted = false;

  async function drain(): Promise<void> {
    isRunning = true;
    while (isWanted) {
      isWanted = false;
      await work(() => isWanted);
    }
    isRunning = false;
  }

  return () => {
    isWanted = true;
    if (!isRunning) void drain();
  };
}
