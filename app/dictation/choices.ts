import type { Target } from '../../native/desktop/desktop.ts'
import type { Mode } from '../contract/dictation-schemas.ts'
import type { Settings } from '../contract/settings.ts'
import type { Refiner } from '../refine/refiner.ts'
import type { Recognition } from '../transcription/recognisers.ts'

export interface Choices extends Recognition, Pick<Settings, 'delivery' | 'submit' | 'review' | 'liveText'> {
  target: Target | undefined
  mode: Mode
  group: string | undefined
}

/** How one dictation is done. A mode that is asked for outranks the application's profile, and that outranks Settings. */
export function choose(
  settings: Settings,
  refiner: Refiner,
  target: Target | undefined,
  asked: string | Mode | undefined,
): Choices {
  const app = target?.app?.toLowerCase() ?? ''
  const [profile] = settings.profiles
    .filter((each) => app.includes(each.app.toLowerCase()))
    .sort((a, b) => b.app.length - a.app.length)
  const mode = typeof asked === 'object' ? asked : refiner.mode(asked ?? profile?.mode ?? settings.mode)
  const delivery = profile?.delivery ?? settings.delivery
  return {
    target,
    mode,
    delivery,
    model: mode.recogniser,
    // The second model is the usual one's partner, and may not know a mode's own language.
    finalModel: mode.recogniser || mode.language ? null : settings.finalRecogniser,
    language: mode.language ?? settings.language,
    group: profile?.vocabulary ?? undefined,
    submit: profile?.submit ?? settings.submit,
    review: settings.review,
    // Typing would replace the selection, and forestall the review.
    liveText: settings.liveText && delivery !== 'clipboard' && !settings.review && !mode.prompt.includes('{selected}'),
  }
}
