import { eventIterator, type ContractRouterClient } from '@orpc/contract'
import * as z from 'zod'
import { agentContract } from './agent-contract.ts'
import { captureContract } from './capture-contract.ts'
import { dictationContract } from './dictation-contract.ts'
import { AppEvent } from './events.ts'
import { pipelineContract } from './pipeline-contract.ts'
import { providerContract } from './provider-contract.ts'
import { AbsolutePath, Check, Model, Update } from './schemas.ts'
import { ById, Link, route, ToFile } from './route.ts'
import { Settings } from './settings.ts'
import { speechContract } from './speech-contract.ts'
import { storyContract } from './story/contract.ts'
import { teamContract } from './team-contract.ts'

export const API_PREFIX = '/api'

/** Every operation, declared once. IPC, HTTP, the studio's client and the command line derive from this. */
export const contract = {
  events: route('GET', '/events', 'The present state, then every change').output(eventIterator(AppEvent)),

  system: {
    doctor: route('GET', '/doctor', 'What works on this machine').output(z.array(Check)),
    diagnostics: route('POST', '/diagnostics', 'Write a report with no speech, text or keys')
      .input(ToFile)
      .output(Link),
    update: route('GET', '/update', 'This version, and any newer one that is known of').output(Update),
    checkUpdate: route('POST', '/update', 'Ask for the latest release now').output(Update),
    show: route('POST', '/show', 'Bring up the window, if the host has one').output(z.object({ shown: z.boolean() })),
    pickFolder: route('POST', '/pick-folder', 'Ask for a folder, if the host has a window').output(
      z.object({ folder: z.string().nullable() }),
    ),
  },

  settings: {
    get: route('GET', '/settings', 'Read the settings').output(Settings),
    update: route('PATCH', '/settings', 'Change some settings').input(Settings.partial().strict()).output(Settings),
    export: route('POST', '/settings/export', 'Write the settings, vocabulary and pronunciations to a file')
      .input(ToFile)
      .output(Link),
    import: route('POST', '/settings/import', 'Take them from such a file')
      .input(z.object({ path: AbsolutePath }))
      .output(Settings),
  },

  library: {
    get: route('GET', '/library', 'Where it is').output(
      z.object({ folder: z.string(), isRestoreWaiting: z.boolean() }),
    ),
    backUp: route('POST', '/library/backup', 'Write all of it to one file, without keys or models')
      .input(ToFile)
      .output(eventIterator(Link.partial().extend({ fraction: z.number() }))),
    restore: route('POST', '/library/restore', 'Check a backup, which takes its place at the next start')
      .input(z.object({ path: AbsolutePath }))
      .output(eventIterator(z.object({ fraction: z.number() }))),
    cancelRestore: route('DELETE', '/library/restore', 'Keep the present one after all').output(z.void()),
  },

  microphones: {
    list: route('GET', '/microphones', 'Input devices by name').output(z.array(z.string())),
    record: route('POST', '/microphones/record', 'Record to a scratch file until the caller leaves').output(
      eventIterator(z.object({ level: z.number(), path: z.string() })),
    ),
    meter: route('GET', '/microphones/level', 'Open the chosen microphone and report its level').output(
      eventIterator(z.object({ level: z.number(), device: z.string() })),
    ),
  },

  ...dictationContract,

  ...captureContract,
  ...speechContract,
  stories: storyContract,
  ...agentContract,
  ...pipelineContract,
  providers: providerContract,
  ...teamContract,

  models: {
    list: route('GET', '/models', 'The catalog').output(z.array(Model)),
    pull: route('POST', '/models/{id}/pull', 'Download a model; it goes on if the caller leaves')
      .input(ById.extend({ acceptTerms: z.boolean().optional() }))
      .output(Model),
    cancel: route('POST', '/models/{id}/cancel', 'Stop a download and discard it').input(ById).output(z.void()),
    import: route('POST', '/models/{id}/import', 'Install a model from a folder')
      .input(ById.extend({ folder: AbsolutePath }))
      .output(Model),
    remove: route('DELETE', '/models/{id}', 'Remove a model').input(ById).output(z.void()),
  },
}

export type Client = ContractRouterClient<typeof contract>
