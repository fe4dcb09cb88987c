import { spawnSync } from 'node:child_process'

/** The sound server's devices by the names that people see. On Linux, PortAudio knows only ALSA's. */
export function pulseDevices(kind: 'sinks' | 'sources'): Map<string, string> {
  const listing =
    process.platform === 'linux' &&
    spawnSync('pactl', ['list', kind], { encoding: 'utf8', env: { ...process.env, LC_ALL: 'C.UTF-8' } }).stdout
  return new Map(
    [...(listing || '').matchAll(/^\tName: (.+)\n\tDescription: (.+)/gm)].map(([, name, description]) => [
      description!,
      name!,
    ]),
  )
}
