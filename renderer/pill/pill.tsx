import '../styles/base.css'
import './pill.css'
import { DictationStatus } from '../components/dictation-status.tsx'
import { mount } from '../mount.tsx'

mount(
  <main className="pill">
    <DictationStatus />
  </main>,
)
