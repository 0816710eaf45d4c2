import type { ReactNode } from 'react';
import type { Room, Zone } from '../../extension/core/briefing/zones';
import { compact } from '../format';
import './ZoneGauge.css';

export const ZONE_LABELS: Record<Zone, string> = {
  normal: 'Normal',
  'soft-warning': 'Soft warning',
  conservative: 'Conservative',
  'wrap-up': 'Wrap-up',
  emergency: 'Emergency',
};

interface Props {
  room: Room & { isEstimate?: boolean };
  /** What pasting would add. */
  addedTokens?: number;
  nowLabel?: string;
}

/** The five zones of a context window, where a session stands, and where it would. */
export function ZoneGauge({ room, addedTokens = 0, nowLabel = 'Now' }: Props): ReactNode {
  const { thresholds, effectiveTokens, usedTokens } = room;
  const standingAt = (
    kind: string,
    label: string,
    tokens: number,
  ): { kind: string; label: string; tokens: number; percent: number; zone: Zone } => ({
    ...{ kind, label, tokens },
    percent: (tokens * 100) / effectiveTokens,
    zone: thresholds.findLast(({ fromPercent }) => tokens * 100 >= fromPercent * effectiveTokens)?.zone ?? 'normal',
  });
  const standings = [
    standingAt('now', nowLabel, usedTokens),
    ...(addedTokens > 0 ? [standingAt('after', 'After pasting', usedTokens + addedTokens)] : []),
  ];
  return (
    <div className="gauge">
      <Scale room={room} addedTokens={addedTokens} />
      <dl className="gauge-readings">
        {standings.map(({ kind, label, tokens, percent, zone }) => (
          <div
            key={kind}
            title={`${compact(tokens)} of ${compact(effectiveTokens)} usable tokens${room.isEstimate ? ', estimated' : ''}`}
          >
            <dt>
              <span className={`gauge-needle ${kind}`} />
              {label}
            </dt>
            <dd>{ZONE_LABELS[zone]}</dd>
            <dd>
              {room.isEstimate && '≈ '}
              {(Math.floor(percent * 10) / 10).toFixed(1)}%
            </dd>
          </div>
        ))}
      </dl>
      <ul className="gauge-key" aria-hidden>
        {thresholds.map(({ zone }) => (
          <li key={zone} className={`zone-${zone}`}>
            {ZONE_LABELS[zone]}
          </li>
        ))}
      </ul>
    </div>
  );
}

/** The scale alone, for a line of its own height. */
export function SmallZoneGauge(props: Props): ReactNode {
  return (
    <span className="gauge-small" aria-hidden>
      <Scale {...props} />
    </span>
  );
}

function Scale({ room: { thresholds, effectiveTokens, usedTokens }, addedTokens = 0 }: Props): ReactNode {
  const zones = thresholds.map(({ zone, fromPercent }) => `${ZONE_LABELS[zone]} from ${fromPercent}%`);
  const needle = (kind: string, tokens: number): ReactNode => (
    <span className={`gauge-needle ${kind}`} style={{ left: `${Math.min(100, (tokens * 100) / effectiveTokens)}%` }} />
  );
  return (
    <span className="gauge-scale" role="img" aria-label={`Zones: ${zones.join(', ')}`}>
      {thresholds.map(({ zone, fromPercent }, at) => (
        <span
          key={zone}
          className={`gauge-zone zone-${zone}`}
          title={zones[at]}
          style={{ left: `${fromPercent}%`, right: `${100 - (thresholds[at + 1]?.fromPercent ?? 100)}%` }}
        >
          <span>
            {fromPercent}
            {at === 0 && '%'}
          </span>
        </span>
      ))}

      {addedTokens > 0 && needle('after', usedTokens + addedTokens)}
      {needle('now', usedTokens)}
    </span>
  );
}
