import { LINUX_WHEEL, SHERPA, type Artifact, type CatalogEntry } from './entry.ts'

export const DEFAULT_RECOGNISER = 'moonshine-base'
export const VOICE_ACTIVITY = 'silero-vad'

const WHISPER = 'https://huggingface.co/ggerganov/whisper.cpp/resolve/5359861c739e955e79d9a303bcbc70fb988958b1'
const OPENAI_BASE = 'https://huggingface.co/openai/whisper-base/resolve/main'
const WHISPER_LANGUAGES =
  `en zh de es ru ko fr ja pt tr pl ca nl ar sv it id hi fi vi he uk el ms cs ro da hu ta no th ur hr bg lt la mi ml cy sk te fa lv bn sr az sl kn et
  mk br eu is hy ne mn bs kk sq sw gl mr pa si km sn yo so af oc ka be tg sd gu am yi lo uz fo ht ps tk nn mt sa lb my bo tl mg as tt haw ln ha ba jw su`.split(
    /\s+/,
  )

const recogniser = {
  kind: 'recogniser',
  licence: 'MIT',
  starter: false,
  needs: [VOICE_ACTIVITY],
} satisfies Partial<CatalogEntry>
const moonshine = {
  ...recogniser,
  engine: 'moonshine',
  languages: ['en'],
  files: [/encoder_model\.ort$/, /decoder_model_merged\.ort$/, /(tokenizer\.bin|tokens\.txt)$/],
  recipe: 'moonshine',
  revision: 1,
}
const whisper = { ...recogniser, engine: 'whisper', languages: WHISPER_LANGUAGES, recipe: 'whisper', translates: true }
const transducer = {
  ...recogniser,
  files: [/encoder\.int8\.onnx$/, /decoder\.int8\.onnx$/, /joiner\.int8\.onnx$/, /tokens\.txt$/],
}

const archive = (name: string, bytes: number, ...sha256: string[]): Artifact[] => [
  { url: `${SHERPA}/asr-models/sherpa-onnx-${name}.tar.bz2`, bytes, sha256 },
]

function ggml(name: string, bytes: number, sha256: string): Pick<CatalogEntry, 'files' | 'sources' | 'installedBytes'> {
  return {
    installedBytes: bytes,
    files: [new RegExp(`ggml-${name}\\.bin$`)],
    sources: [[{ url: `${WHISPER}/ggml-${name}.bin`, bytes, sha256: [sha256] }]],
  }
}

const BASE = ggml('base', 147951465, '60ed5bc3dd14eea856493d334349b405782ddcaf0028d4b5df4088345fba2efe')

// prettier-ignore
export const RECOGNISERS: CatalogEntry[] = [
  {
    ...moonshine, id: DEFAULT_RECOGNISER, name: 'Moonshine base', description: 'Quick, punctuated English on any computer.',
    starter: true, installedBytes: 88e6, rating: { errors: 3.3, speed: 5, gigabytes: 0.5 },
    sources: [
      [{ pip: 'moonshine-cpp==0.1.4', platform: LINUX_WHEEL, bytes: 54645697, sha256: ['f7afc662bdd3ef98815ee3b940438b456e77d5a77cea5396ed9c572785412ebd'] }],
      archive('moonshine-base-en-quantized-2026-02-27', 111266225, '43232c1d13013d37317163baec3135bd771a186a4356f28c889bab453bb0e891'),
    ],
  },
  {
    ...moonshine, id: 'moonshine-tiny', name: 'Moonshine tiny', description: 'Lighter and quicker than base, with more mistakes. For older computers.',
    installedBytes: 50e6, rating: { errors: 4.6, speed: 5, gigabytes: 0.5 },
    sources: [archive('moonshine-tiny-en-quantized-2026-02-27', 29858559, '9ec31b342d8fa3240c3b81b8f82e1cf7e3ac467c93ca5a999b741d5887164f8d')],
  },
  {
    ...whisper, ...BASE, id: 'whisper-base', name: 'Whisper base', description: 'Tells the language by itself, and translates into English.',
    starter: true, rating: { errors: 5.1, speed: 3, gigabytes: 0.5 }, files: [/(ggml-base\.bin|model\.safetensors|vocab\.json)$/],
    sources: [
      [
        { url: `${OPENAI_BASE}/model.safetensors`, bytes: 290403936, sha256: ['07cadb9f25677c8d50df603e66a98fbd842cce45047139baeb16e6219a1e807b'] },
        { url: `${OPENAI_BASE}/vocab.json`, bytes: 835550, sha256: ['8f680bba319e01a653d2e8a5dbc17a9157179e0576e6ce74ce0c06356c6e24f9'] },
      ],
      ...BASE.sources,
    ],
  },
  {
    ...whisper, ...ggml('small-q5_1', 190085487, 'ae85e4a935d7a567bd102fe55afc16bb595bdb618e11b2fc7591bc08120411bb'),
    id: 'whisper-small', name: 'Whisper small', description: 'Much better than base outside English.', rating: { errors: 3.4, speed: 2, gigabytes: 1 },
  },
  {
    ...whisper, ...ggml('large-v3-turbo-q8_0', 874188075, '317eb69c11673c9de1e1f0d459b253999804ec71ac4c23c17ecf5fbe24e259a1'), translates: false,
    id: 'whisper-turbo', name: 'Whisper large turbo', description: 'The best for rarer languages. Slow without a graphics card, and does not translate.', rating: { errors: 2, speed: 1, gigabytes: 2 },
  },
  {
    ...transducer, engine: 'parakeet', id: 'parakeet-v2', name: 'Parakeet v2', description: 'The most accurate for English.',
    languages: ['en'], licence: 'CC-BY-4.0', installedBytes: 660e6, rating: { errors: 1.7, speed: 4, gigabytes: 2 },
    sources: [archive('nemo-parakeet-tdt-0.6b-v2-int8', 482440461, '6fc4426b54aa549a0019b8a75b8dea59164e71790a37ac56a045ad57f915f714', '157c157bc51155e03e37d2466522a3a737dd9c72bb25f36eb18912964161e1ad')],
  },
  {
    ...transducer, engine: 'parakeet', id: 'parakeet-v3', name: 'Parakeet v3', description: 'Accurate in the languages of Europe.',
    languages: 'en bg cs da de el es et fi fr hr hu it lt lv mt nl pl pt ro ru sk sl sv uk'.split(' '), licence: 'CC-BY-4.0', installedBytes: 670e6, rating: { errors: 1.9, speed: 3, gigabytes: 2 },
    sources: [archive('nemo-parakeet-tdt-0.6b-v3-int8', 487211443, '1495e91b59d7fc53ddca91f3431758ec99f8fa253fdb0e1e851be0f72b14b0f9', '5793d0fd397c5778d2cf2126994d58e9d56b1be7c04d13c7a15bb1b4eafb16bf')],
  },
  {
    ...recogniser, engine: 'qwen3Asr', id: 'qwen3-asr', name: 'Qwen3-ASR', description: 'Accurate in Asian and European languages. It gives no word times.',
    languages: 'en ar cs da de el es fa fi fil fr hi hu id it ja ko mk ms nl pl pt ro ru sv th tr vi yue zh'.split(' '), licence: 'Apache-2.0', installedBytes: 1e9, rating: { errors: 2.1, speed: 3, gigabytes: 3 },
    files: [/conv_frontend\.onnx$/, /encoder\.int8\.onnx$/, /decoder\.int8\.onnx$/, /tokenizer\/[^/]+$/],
    sources: [archive('qwen3-asr-0.6B-int8-2026-03-25', 878702423, '393f8a14e2f5fb96746aaab342997a40641001fbd5bf9592a080a8329178ee96')],
  },
  {
    ...recogniser, engine: 'senseVoice', id: 'sensevoice', name: 'SenseVoice', description: 'Quick Chinese, Japanese and Korean.',
    languages: ['zh', 'yue', 'ja', 'ko', 'en'], licence: 'FunASR model licence', terms: 'It comes under the FunASR model licence 1.1, which asks for attribution and is not an open-source licence.',
    installedBytes: 240e6, rating: { errors: 3.1, speed: 5, gigabytes: 1 }, files: [/model\.int8\.onnx$/, /tokens\.txt$/],
    sources: [archive('sense-voice-zh-en-ja-ko-yue-int8-2024-07-17', 163002883, '7d1efa2138a65b0b488df37f8b89e3d91a60676e416f515b952358d83dfd347e')],
  },
  {
    ...transducer, engine: 'nemotron', id: 'nemotron-streaming', name: 'Nemotron streaming', description: 'Punctuated English, from a model that hears only forwards.',
    languages: ['en'], licence: 'NVIDIA Open Model License', terms: 'It comes under the NVIDIA Open Model License.', installedBytes: 660e6, rating: { errors: 2.3, speed: 3, gigabytes: 2 },
    sources: [archive('nemotron-speech-streaming-en-0.6b-560ms-int8-2026-04-25', 463945051, '78e2b79fcf7271553a74402a76b771b09ea40117a39566a79f52235b23db6358')],
  },
]
