import '../styles/base.css'
import '../styles/controls.css'
import '../styles/layout.css'
import { Review } from '../components/review.tsx'
import { mount } from '../mount.tsx'

mount(
  <main className="review-window">
    <Review />
  </main>,
)
