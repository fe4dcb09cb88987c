import './styles/base.css'
import './styles/controls.css'
import './styles/layout.css'
import { mount } from './mount.tsx'
import { Shell } from './shell/shell.tsx'

mount(<Shell />)
