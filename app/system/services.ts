import { Tally } from '../../native/process/tally.ts'
import type { Service } from '../contract/team-contract.ts'
import type { Core } from '../core.ts'
import type { Routes } from '../server/call.ts'
import { withoutPaths } from '../server/failures.ts'

/** The call by which each engine's latency is judged. */
const MAIN_CALLS = {
  recogniser: 'recognise',
  whisper: 'recognise',
  sherpa: 'recognise',
  voice: 'speak',
  language: 'complete',
} as const

/** From the calls that have been made: asking sends nothing to anyone. */
export function servicesOf({ engines, providers, workers, folders }: Core): Service[] {
  const serviceOf = (name: string, kind: Service['kind'], tally: Tally, state: Service['state']): Service => ({
    name,
    kind,
    state: tally.problem && (state === 'up' || state === 'idle') ? 'failing' : state,
    latencyMs: tally.latencyMs === undefined ? null : Math.round(tally.latencyMs),
    calls: tally.calls,
    failures: tally.failures,
    seconds: tally.seconds,
    problem: tally.problem ? withoutPaths(tally.problem, folders) : null,
  })
  return [
    ...Object.entries(MAIN_CALLS).map(([name, method]) => {
      const engine = engines[name as keyof typeof MAIN_CALLS]
      return serviceOf(name, 'engine', engine.tallies.get(method) ?? new Tally(), engine.pid ? 'up' : 'idle')
    }),
    ...providers.all.map(({ stored, tally, objection, isResting }) =>
      serviceOf(
        stored.id,
        'provider',
        tally,
        objection() ? 'off' : isResting ? 'resting' : tally.calls ? 'up' : 'idle',
      ),
    ),
    ...(workers
      ? [
          {
            ...serviceOf('redis', 'queue', workers.tally, workers.isConnected ? 'up' : 'failing'),
            workers: workers.count,
          },
        ]
      : []),
  ]
}

async function metricsOf(core: Core): Promise<Response> {
  const { Counter, Gauge, Registry } = (await import('prom-client')).default
  const registry = new Registry()
  function add<Item>(
    name: string,
    help: string,
    items: Item[],
    sample: (item: Item) => [labels: Record<string, string>, value: number],
  ): void {
    const samples = items.map(sample)
    const options = {
      name: `antiphon_${name}`,
      help,
      labelNames: Object.keys(samples[0]?.[0] ?? {}),
      registers: [registry],
    }
    const metric = name.endsWith('_total') ? new Counter(options) : new Gauge(options)
    for (const [labels, value] of samples) metric.inc(labels, value)
  }
  const services = servicesOf(core)
  const byService = (name: string, help: string, value: (service: Service) => number): void =>
    add(`service_${name}`, help, services, (each) => [{ service: each.name, kind: each.kind }, value(each)])
  byService('healthy', 'Whether its last call went well.', ({ state }) =>
    Number(state !== 'failing' && state !== 'resting'),
  )
  byService('calls_total', 'Calls that it answered.', ({ calls }) => calls)
  byService('failures_total', 'Calls that failed.', ({ failures }) => failures)
  byService('call_seconds_total', 'Time taken by the calls that it answered.', ({ seconds }) => seconds)
  const { team, traffic, workers } = core.owner
  add('responses_total', 'HTTP responses.', [...traffic.responses], ([status, count]) => [
    { status: String(status) },
    count,
  ])
  add('open_calls', 'Calls that hold a place.', Object.entries(traffic.held), ([load, count]) => [{ load }, count])
  add('members', 'Members of the team.', [team.size], (count) => [{}, count])
  add('workers', 'Workers on the queue.', [workers?.count ?? 0], (count) => [{}, count])
  add('resident_bytes', "The host's own memory.", [process.memoryUsage.rss()], (bytes) => [{}, bytes])
  return new Response(await registry.metrics(), { headers: { 'content-type': registry.contentType } })
}

export const serviceRoutes: Routes = {
  'GET /v1/health/services'({ core }) {
    const services = servicesOf(core)
    const isDegraded = services.some(({ state }) => state === 'failing' || state === 'resting')
    return { status: isDegraded ? 'degraded' : 'healthy', services }
  },
  'GET /metrics': ({ core }) => metricsOf(core),
}
