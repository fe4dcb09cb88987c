import { setTimeout as sleep } from 'node:timers/promises'
import { CATALOG } from '../models/catalog.ts'
import type { DesktopService } from '../native/desktop/desktop.process.ts'
import type { LanguageService } from '../native/language/language.process.ts'
import type { MediaService } from '../native/media/media.process.ts'
import type { MicrophoneService } from '../native/microphone/microphone.process.ts'
import type { Launcher } from '../native/process/protocol.ts'
import { Supervised } from '../native/process/supervised.ts'
import type { RecogniserService } from '../native/recognition/recogniser.process.ts'
import type { RecognitionService } from '../native/recognition/serve-recognisers.ts'
import type { SpeakerService } from '../native/speaker/speaker.process.ts'
import type { SpeakersService } from '../native/speakers/speakers.process.ts'
import type { VoiceService } from '../native/speech/voice.process.ts'
import type { WhisperService } from '../native/whisper/whisper.process.ts'
import { Agents } from './agents/agents.ts'
import { Captures } from './captures/captures.ts'
import { CaptureJobs } from './captures/jobs.ts'
import type { Conversation } from './conversation/conversation.ts'
import { Ambience } from './dictation/ambience.ts'
import { Dictation } from './dictation/dictation.ts'
import { HandsFreeListener } from './dictation/hands-free.ts'
import { Hotkeys } from './dictation/hotkeys.ts'
import { Microphones } from './dictation/microphones.ts'
import { Statistics } from './dictation/statistics.ts'
import { EffectPresets } from './effects/presets.ts'
import { Topic, type Events } from './events.ts'
import { Generations } from './generations/generations.ts'
import { Queue } from './generations/queue.ts'
import { LanguageModels } from './language/language-models.ts'
import { Meeting } from './meetings/meeting.ts'
import { ModelLibrary } from './models/model-library.ts'
import { Playback } from './media/playback.ts'
import { closeDispatchers } from './pipelines/dispatcher.ts'
import { FolderWatch } from './pipelines/folder-watch.ts'
import { Outbox } from './pipelines/outbox.ts'
import { Pipelines } from './pipelines/pipelines.ts'
import { Runs } from './pipelines/runs.ts'
import { Refiner } from './refine/refiner.ts'
import { Vocabulary } from './refine/vocabulary/vocabulary.ts'
import { SettingsStore } from './settings/settings.ts'
import { Speakers } from './speakers/speakers.ts'
import { Pronunciations } from './speech/pronunciations.ts'
import { Speech } from './speech/speech.ts'
import { openDatabase, type Database } from './storage/database.ts'
import type { Folders } from './storage/folders.ts'
import { MediaLinks, SCRATCH } from './storage/media-links.ts'
import { ownerToken } from './storage/token.ts'
import { Stories } from './stories/stories.ts'
import { WarmUp } from './system/warm-up.ts'
import { Recognisers } from './transcription/recognisers.ts'
import { Transcription } from './transcription/transcription.ts'
import { Voices } from './voices/voices.ts'

const MEDIA_IDLE_MS = 15_000
const MODEL_IDLE_MS = 10 * 60_000
const TIDY_INTERVAL_MS = 60 * 60_000
const CLIPBOARD_WAIT_MS = 1500

/** What only a host with windows can do. */
export interface Shell {
  show(): void
  quit(): void
  pickFolder(): Promise<string | undefined>
  /** Hands a file to the drag that the user has begun. */
  drag(file: string): void
}

export interface CoreOptions {
  folders: Folders
  launch: Launcher
  /** What starts this Antiphon without showing its window, for a start at login. */
  command?: string[]
}

/** The whole product without its shell. Making one is cheap: engines start when first called. */
export class Core {
  readonly folders: Folders
  readonly command: string[]
  readonly token: string
  shell: Shell | undefined
  /** Where a host serves it, and what runs its command line. */
  reach: { origin: string; command: string[] } | undefined
  readonly events: Events = new Topic()
  readonly database: Database
  readonly links: MediaLinks
  readonly engines: {
    recogniser: Supervised<RecogniserService>
    whisper: Supervised<WhisperService>
    sherpa: Supervised<RecognitionService>
    speakers: Supervised<SpeakersService>
    microphone: Supervised<MicrophoneService>
    desktop: Supervised<DesktopService>
    media: Supervised<MediaService>
    voice: Supervised<VoiceService>
    speaker: Supervised<SpeakerService>
    cues: Supervised<SpeakerService>
    language: Supervised<LanguageService>
  }
  readonly settings: SettingsStore
  readonly models: ModelLibrary
  readonly captures: Captures
  readonly recognisers: Recognisers
  readonly speakers: Speakers
  readonly transcription: Transcription
  readonly jobs: CaptureJobs
  readonly meeting: Meeting
  readonly microphones: Microphones
  readonly vocabulary: Vocabulary
  readonly languageModels: LanguageModels
  readonly refiner: Refiner
  readonly statistics: Statistics
  readonly dictation: Dictation
  readonly handsFree: HandsFreeListener
  readonly hotkeys: Hotkeys
  readonly warmUp: WarmUp
  readonly playback: Playback
  readonly effects: EffectPresets
  readonly pronunciations: Pronunciations
  readonly voices: Voices
  readonly speech: Speech
  readonly generations: Generations
  readonly queue: Queue
  readonly stories: Stories
  readonly agents: Agents
  readonly pipelines: Pipelines
  readonly runs: Runs
  readonly outbox: Outbox
  readonly folderWatch: FolderWatch
  /** The one that has the microphone. */
  conversation: Conversation | undefined
  readonly #launch: Launcher
  readonly #ambience: Ambience
  readonly #closing = new AbortController()
  readonly closing = this.#closing.signal

  constructor({ folders, launch, command = [process.execPath, process.argv[1] ?? '', '--hidden'] }: CoreOptions) {
    this.#launch = launch
    this.command = command
    this.folders = folders
    this.token = ownerToken(folders.data)
    this.database = openDatabase(folders.data)
    this.links = new MediaLinks(folders.data, this.token)
    this.engines = {
      recogniser: new Supervised('recogniser', launch),
      whisper: new Supervised('whisper', launch, MODEL_IDLE_MS),
      sherpa: new Supervised('sherpa', launch, MODEL_IDLE_MS),
      speakers: new Supervised('speakers', launch, MEDIA_IDLE_MS),
      microphone: new Supervised('microphone', launch),
      desktop: new Supervised('desktop', launch),
      media: new Supervised('media', launch, MEDIA_IDLE_MS),
      voice: new Supervised('voice', launch, MODEL_IDLE_MS),
      speaker: new Supervised('speaker', launch, MODEL_IDLE_MS),
      cues: new Supervised('speaker', launch),
      language: new Supervised('language', launch, MODEL_IDLE_MS),
    }
    const { events } = this
    this.settings = new SettingsStore(this.database, events)
    this.models = new ModelLibrary(folders.models, CATALOG, launch, events)
    this.captures = new Captures(this.database, this.links, events)
    this.recognisers = new Recognisers(this)
    this.speakers = new Speakers(this)
    this.transcription = new Transcription(this)
    this.jobs = new CaptureJobs(this)
    this.meeting = new Meeting(this)
    this.microphones = new Microphones(this)
    this.vocabulary = new Vocabulary(this.database, events)
    this.languageModels = new LanguageModels(this)
    this.refiner = new Refiner(this)
    this.statistics = new Statistics(this.database, events)
    this.pipelines = new Pipelines(this)
    this.runs = new Runs(this)
    this.outbox = new Outbox(this)
    this.folderWatch = new FolderWatch(this)
    this.dictation = new Dictation(this)
    this.handsFree = new HandsFreeListener(this)
    this.hotkeys = new Hotkeys(this)
    this.#ambience = new Ambience(this)
    this.warmUp = new WarmUp(this)
    this.playback = new Playback(this.engines.speaker, events)
    this.effects = new EffectPresets(this.database, events)
    this.pronunciations = new Pronunciations(this.database, events)
    this.voices = new Voices(this)
    this.speech = new Speech(this)
    this.generations = new Generations(this)
    this.queue = new Queue(this)
    this.stories = new Stories(this)
    this.agents = new Agents(this)
  }

  /** A media engine for one caller, who must close it. */
  ownMedia(): Supervised<MediaService> {
    return new Supervised('media', this.#launch)
  }

  /** The standing work, which only the owner of the data folder does. */
  activate(): void {
    const { signal } = this.#closing
    this.warmUp.start(signal)
    this.#ambience.start(signal)
    const retain = (): void => this.captures.retain(this.settings.current)
    this.dictation.ended.subscribe(retain, signal)
    this.events.subscribe(({ type }) => type === 'settings' && retain(), signal)
    const tidy = (): void => {
      retain()
      for (const library of [this.captures, this.generations, this.voices, this.effects, this.stories, this.pipelines])
        library.eraseDeleted()
      this.links.sweep(SCRATCH)
    }
    tidy()
    const tidying = setInterval(tidy, TIDY_INTERVAL_MS)
    signal.addEventListener('abort', () => clearInterval(tidying))
    void this.queue.run(signal)
    for (const unfinished of [this.jobs, this.runs, this.outbox]) unfinished.resume()
    void this.folderWatch.run(signal)
  }

  async close(): Promise<void> {
    this.#closing.abort()
    this.dictation.close()
    this.handsFree.set('off')
    if (this.meeting.state) this.meeting.stop()
    if (this.engines.cues.pid) await this.#ambience.unmute()
    const { desktop } = this.engines
    if (desktop.pid)
      await Promise.race([
        desktop.call('settled', undefined).catch(() => {}),
        sleep(CLIPBOARD_WAIT_MS, null, { ref: false }),
      ])
    closeDispatchers()
    this.models.close()
    for (const engine of Object.values(this.engines)) engine.close()
    this.database.close()
  }
}
