"""Random robots under random commands, tasks, lag, noise and faults: `python -m benchmarks.soak --ticks 10000000`."""

from __future__ import annotations

import argparse
import functools
import multiprocessing
import sys
import traceback

from tqdm import tqdm

from benchmarks.episode import Episode
from benchmarks.task_episode import TaskEpisode


def run(kind: str, seed: int) -> tuple[int, str]:
    """An episode's ticks, and its failure or ""."""
    episode = TaskEpisode(seed) if kind == "tasks" or (kind == "both" and seed % 2) else Episode(seed)
    try:
        episode.play()
    except Exception as error:
        detail = str(error) if isinstance(error, AssertionError) else traceback.format_exc(limit=-2)
        return episode.runner.ticks, f"{type(episode).__name__}({seed}), tick {episode.runner.ticks}: {detail}"
    return episode.runner.ticks, ""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--ticks", type=int, default=10_000_000)
    parser.add_argument("--seed", type=int, default=0, help="the first episode's")
    parser.add_argument("--kind", choices=("both", "twists", "tasks"), default="both", help="of the episodes")
    parser.add_argument("--jobs", type=int, default=multiprocessing.cpu_count())
    args = parser.parse_args()
    ticks = episodes = failures = 0
    with multiprocessing.Pool(args.jobs) as pool, tqdm(total=args.ticks, unit="tick", disable=None) as bar:
        for done, failure in pool.imap(
            functools.partial(run, args.kind), range(args.seed, args.seed + args.ticks // 200 + 1)
        ):
            ticks, episodes, failures = ticks + done, episodes + 1, failures + bool(failure)
            bar.update(done)
            if failure:
                bar.write(failure)
                sys.stdout.flush()
            if ticks >= args.ticks:
                break
    print(f"{ticks} ticks in {episodes} episodes: {failures} failures")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
