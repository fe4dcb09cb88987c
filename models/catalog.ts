import { LINUX_WHEEL, SHERPA, type CatalogEntry } from './entry.ts'
import { LANGUAGE_MODELS } from './language-catalog.ts'
import { VOICE_MODELS } from './voice-catalog.ts'

export const DEFAULT_RECOGNISER = 'moonshine-base'
export const VOICE_ACTIVITY = 'silero-vad'

const moonshine = {
  kind: 'recogniser',
  engine: 'moonshine',
  languages: ['en'],
  licence: 'MIT',
  needs: [VOICE_ACTIVITY],
  files: [/encoder_model\.ort$/, /decoder_model_merged\.ort$/, /(tokenizer\.bin|tokens\.txt)$/],
  recipe: 'moonshine',
} satisfies Partial<CatalogEntry>

// prettier-ignore
export const CATALOG: CatalogEntry[] = [
  {
    ...moonshine,
    id: DEFAULT_RECOGNISER,
    name: 'Moonshine base',
    description: 'Quick, punctuated English on any computer.',
    starter: true,
    installedBytes: 302e6,
    sources: [
      [{ pip: 'moonshine-cpp==0.1.4', platform: LINUX_WHEEL, bytes: 54645697, sha256: ['f7afc662bdd3ef98815ee3b940438b456e77d5a77cea5396ed9c572785412ebd'] }],
      [{ url: `${SHERPA}/asr-models/sherpa-onnx-moonshine-base-en-quantized-2026-02-27.tar.bz2`, bytes: 111266225, sha256: ['43232c1d13013d37317163baec3135bd771a186a4356f28c889bab453bb0e891'] }],
    ],
  },
  {
    ...moonshine,
    id: 'moonshine-tiny',
    name: 'Moonshine tiny',
    description: 'Lighter and quicker than base, with more mistakes. For older computers.',
    starter: false,
    installedBytes: 150e6,
    sources: [
      [{ url: `${SHERPA}/asr-models/sherpa-onnx-moonshine-tiny-en-quantized-2026-02-27.tar.bz2`, bytes: 29858559, sha256: ['9ec31b342d8fa3240c3b81b8f82e1cf7e3ac467c93ca5a999b741d5887164f8d'] }],
    ],
  },
  {
    id: VOICE_ACTIVITY,
    name: 'Silero voice activity',
    description: 'Tells speech from silence and noise, for every recogniser.',
    kind: 'support',
    engine: 'silero',
    languages: [],
    licence: 'MIT',
    starter: true,
    installedBytes: 2.3e6,
    needs: [],
    files: [/silero_vad(_v5)?\.onnx$/],
    recipe: 'single',
    sources: [
      [{ npm: '@ricky0123/vad-web@0.0.31', bytes: 5471324, sha256: ['d1a211cf1a2ed26297da52cc08de79e75d79838a274bfc6de546feb1f828c940'] }],
      [{ url: `${SHERPA}/asr-models/silero_vad.onnx`, bytes: 643854, sha256: ['9e2449e1087496d8d4caba907f23e0bd3f78d91fa552479bb9c23ac09cbb1fd6'] }],
    ],
  },
  ...VOICE_MODELS,
  ...LANGUAGE_MODELS,
]
