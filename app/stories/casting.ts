import { KOKORO } from '../../models/voice-catalog.ts'
import { sameName } from '../contract/format.ts'
import type { Voice } from '../contract/speech-schemas.ts'
import { charactersOf } from '../contract/story/edits.ts'
import { NARRATOR, type Story } from '../contract/story/schemas.ts'

/** The clearest of Kokoro's English voices, so that they go to the first characters. */
const FIRST_CHOICES =
  'af_heart am_michael bf_emma bm_george af_bella am_fenrir af_sarah am_puck bf_isabella bm_fable'.split(' ')
const FEMALE =
  /\b(mrs|ms|miss|lady|queen|princess|aunt|mother|mum|mom|sister|girl|woman|wife|daughter|nurse|alice|anne?|beth|carol|claire|eve|grace|helen|jane|juliet|kate|margaret|mary|rachel|rose|ruth|sarah|susan|\w+(a|ie|ine|ette|ly|cy))\b/i
const MALE =
  /\b(mr|sir|lord|king|prince|uncle|father|dad|brother|boy|man|husband|son|adam|ben|bill|bob|charles|dan|david|edward|frank|george|harry|henry|jack|james|joe|john|mark|michael|paul|peter|richard|robert|thomas|tom|will|william|\w+(o|us))\b/i

/** Gives a voice to each character that has none: a different one for as long as they last. A name only hints at a gender. */
export function withFullCast(story: Story, voices: Voice[], usual: string): Story {
  const uncast = charactersOf(story).filter((character) => !story.cast.some((part) => part.character === character))
  if (uncast.length === 0) return story
  const rank = ({ id }: Voice): number => FIRST_CHOICES.indexOf(id) + 1 || FIRST_CHOICES.length + 1
  const pool = voices
    .filter(({ kind, model, languages }) => kind === 'preset' && model === KOKORO && languages[0]!.startsWith('en'))
    .sort((a, b) => rank(a) - rank(b))
  const cast = [...story.cast]
  const uses = (id: string): number => cast.filter(({ voice }) => voice === id).length
  for (const character of uncast.sort((a, b) => Number(b === NARRATOR) - Number(a === NARRATOR))) {
    const gender =
      MALE.test(character) && !/\b(mrs|miss)\b/i.test(character)
        ? 'male'
        : FEMALE.test(character)
          ? 'female'
          : undefined
    const namesake = voices.find(({ kind, name }) => kind !== 'preset' && sameName(name, character))?.id
    const cost = (voice: Voice): number => 2 * uses(voice.id) + Number(gender !== undefined && voice.gender !== gender)
    const wanted = namesake ?? (character === NARRATOR && uses(usual) === 0 ? usual : undefined)
    cast.push({
      character,
      voice: wanted ?? pool.reduce((best, voice) => (cost(voice) < cost(best) ? voice : best)).id,
    })
  }
  return { ...story, cast }
}
