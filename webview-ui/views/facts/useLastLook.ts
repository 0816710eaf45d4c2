import { useEffect } from 'react';
import { useHost } from '../../host/hostState';
import { observable, useObserved } from '../../host/observable';
import { useStoredState } from '../../host/storedState';

/** By memory and project. What is new stays so while the page lives, so that following a quotation loses nothing. */
const heldMarks = observable<Record<string, number>>({});

interface LastLook {
  /** Absent until the first look, at which nothing counts as new. */
  seenAtMs?: number;
  markAsSeen: () => void;
}

/** Marks are the engine's times of learning, since its clock may be another machine's. */
export function useLastLook(place: string): LastLook {
  const key = `${useHost().memory} ${place}`;
  const [marks] = useStoredState<Record<string, number>>('facts.seen', {});
  return {
    seenAtMs: useObserved(heldMarks)[key] ?? marks[place],
    markAsSeen: () => heldMarks.set({ ...heldMarks.get(), [key]: marks[place] }),
  };
}

/** Notes that the facts learnt up to this time have been on show. */
export function useLooking(place: string, lastLearntAtMs: number | undefined): void {
  const key = `${useHost().memory} ${place}`;
  const [, setMarks] = useStoredState<Record<string, number>>('facts.seen', {});
  useEffect(() => {
    if (lastLearntAtMs === undefined) return;
    setMarks((marks) => {
      heldMarks.set({ [key]: marks[place] ?? lastLearntAtMs, ...heldMarks.get() });
      return { ...marks, [place]: lastLearntAtMs };
    });
  }, [key, place, lastLearntAtMs, setMarks]);
}
