import { Mic, Square } from 'lucide-react'
import { useRef, type ComponentProps, type ReactNode, type RefObject } from 'react'
import { t } from '../../app/contract/messages.ts'
import { client } from '../state/client.ts'
import { attempt, useStore } from '../state/store.ts'
import { Button } from './button.tsx'
import { useTask } from './use-task.ts'

type Field = HTMLInputElement | HTMLTextAreaElement

interface Props extends Pick<
  ComponentProps<'input'>,
  'placeholder' | 'maxLength' | 'readOnly' | 'required' | 'autoFocus' | 'type' | 'className'
> {
  label: string
  value: string
  onChange: (value: string) => void
  onBlur?: () => void
  /** Makes it a text area. */
  rows?: number
  icon?: ReactNode
}

/** Typed through the browser, so that it takes the cursor's place and can be undone. */
function insert(field: Field, text: string): void {
  const spoken = field instanceof HTMLInputElement ? text.replace(/\.$/, '') : text
  field.focus()
  document.execCommand(
    'insertText',
    false,
    /\S$/.test(field.value.slice(0, field.selectionStart ?? 0)) ? ` ${spoken}` : spoken,
  )
}

export function DictateButton({
  field,
  name,
  disabled,
}: {
  field: RefObject<Field | null>
  name: string
  disabled?: boolean
}): ReactNode {
  const dictation = useTask()
  const isListening = useStore(({ live }) => live.dictation.phase !== 'working') && dictation.isRunning
  const dictate = (): void =>
    dictation.start(async (signal) => {
      const { text } = await client.dictation.listen(undefined, { signal })
      if (text && field.current) insert(field.current, text)
    })
  return (
    <Button
      tone={isListening ? 'primary' : 'quiet'}
      icon={isListening ? Square : Mic}
      label={isListening ? t('dictation.stop') : t('action.dictate', { name })}
      disabled={disabled || (dictation.isRunning && !isListening)}
      onClick={isListening ? () => attempt(client.dictation.toggle({ paste: false })) : dictate}
    />
  )
}

/** Every text field in the studio: each has a microphone. */
export function TextField({ label, onChange, rows, icon, className = '', ...rest }: Props): ReactNode {
  const field = useRef<HTMLInputElement & HTMLTextAreaElement>(null)
  const shared = { ...rest, 'aria-label': label, onChange: ({ target }: { target: Field }) => onChange(target.value) }
  return (
    <div className={`field text-field ${className}`}>
      {icon}
      {rows ? <textarea ref={field} rows={rows} {...shared} /> : <input ref={field} {...shared} />}
      <DictateButton field={field} name={label} disabled={rest.readOnly} />
    </div>
  )
}
