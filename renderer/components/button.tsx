import type { LucideIcon } from 'lucide-react'
import type { ComponentProps, ReactNode } from 'react'

interface Props extends ComponentProps<'button'> {
  icon?: LucideIcon
  /** The name of a button that shows only its icon. */
  label?: string
  tone?: 'primary' | 'quiet' | 'danger'
}

export function Button({ icon: Icon, label, tone, children, ...rest }: Props): ReactNode {
  return (
    <button
      type="button"
      className="button"
      data-tone={tone}
      data-icon-only={children ? undefined : ''}
      aria-label={label}
      title={label}
      {...rest}
    >
      {Icon && <Icon />}
      {children}
    </button>
  )
}
