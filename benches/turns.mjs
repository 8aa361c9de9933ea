// Times jobs in turns, so that a busy machine slows them all alike.

/** Milliseconds. Short, so that some batch of every job runs undisturbed. */
const BATCH = 0.8;

/**
 * Seconds for each job: the least over some rounds, in each of which every job takes its turn.
 * @param {((repeats: number) => number | Promise<number>)[]} timers Each runs a batch, and gives its milliseconds.
 * @param {number} rounds
 * @param {boolean} [isEven] Whether every batch lasts as long as the slowest job, so that interruptions hit all alike.
 */
export async function takeTurns(timers, rounds, isEven) {
  const best = timers.map(() => Infinity);
  for (let round = 0; round < rounds; round++) {
    for (const [k, timer] of timers.entries()) {
      const batch = Math.max(BATCH, ...(isEven && round > 0 ? best : []));
      const repeats = Math.max(1, Math.round(batch / best[k]));
      // Shorter batches are too near the clock's resolution, and only tell how many repeats to take.
      best[k] = Math.min(best[k], Math.max(await timer(repeats), BATCH / 4) / repeats);
    }
  }
  return best.map((milliseconds) => milliseconds / 1000);
}
