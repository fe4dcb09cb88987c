import { serveRecognisers } from './serve-recognisers.ts'
import { openSherpaRecogniser } from './sherpa-recognisers.ts'

serveRecognisers(() => openSherpaRecogniser)
