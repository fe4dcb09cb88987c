import './styles/base.css'
import './styles/controls.css'
import { mount } from './mount.tsx'
import { Shell } from './shell/shell.tsx'

mount(<Shell />)
