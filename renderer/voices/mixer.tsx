import { X } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { t } from '../../app/contract/messages.ts'
import { Button } from '../components/button.tsx'
import { VoiceOptions } from '../components/choices.tsx'
import { Form, Menu, Slider } from '../components/controls.tsx'
import { Column, Section } from '../components/page.tsx'
import { Preview } from '../components/preview.tsx'
import { TextField } from '../components/text-field.tsx'
import { useAnswer } from '../components/use-answer.ts'
import { client } from '../state/client.ts'
import { useVoices } from '../state/queries.ts'
import { attempt, show } from '../state/store.ts'

export function Mixer(): ReactNode {
  const presets = useVoices().filter(({ kind, model }) => kind === 'preset' && model === 'kokoro')
  const [weights, setWeights] = useState<Record<string, number>>({ af_heart: 50, bf_emma: 50 })
  const [manner, setManner] = useState({ pitch: 0, pace: 1 })
  const [name, setName] = useState('')
  const audition = useAnswer({ weights, ...manner }, client.voices.audition)
  const nameOf = (id: string): string => presets.find((preset) => preset.id === id)?.name ?? id

  return (
    <Column>
      <Section title={t('voices.mixPresets')}>
        {Object.entries(weights).map(([id, weight]) => (
          <div key={id} className="row">
            <Slider
              label={nameOf(id)}
              min={0}
              max={100}
              step={1}
              value={weight}
              onChange={(value) => setWeights({ ...weights, [id]: value })}
            />
            <Button
              tone="quiet"
              icon={X}
              label={t('action.remove', { name: nameOf(id) })}
              onClick={() => setWeights(({ [id]: _removed, ...rest }) => rest)}
            />
          </div>
        ))}
        <div>
          <Menu label={t('voices.mixAdd')} onChange={(id) => setWeights({ ...weights, [id]: 50 })}>
            <VoiceOptions voices={presets.filter(({ id }) => !(id in weights))} />
          </Menu>
        </div>
      </Section>
      <Section title={t('voices.mixManner')}>
        <div className="grid">
          <Slider
            label={t('voices.pitch')}
            min={-6}
            max={6}
            step={0.5}
            value={manner.pitch}
            onChange={(pitch) => setManner({ ...manner, pitch })}
          />
          <Slider
            label={t('voices.pace')}
            unit="×"
            min={0.7}
            max={1.3}
            step={0.05}
            value={manner.pace}
            onChange={(pace) => setManner({ ...manner, pace })}
          />
        </div>
      </Section>
      <Preview answer={audition} />
      <Form
        className="row"
        onSubmit={() =>
          attempt(
            client.voices.mix({ name, weights, ...manner }).then(({ id }) => show({ makingVoice: null, voiceId: id })),
          )
        }
      >
        <TextField
          className="grow"
          required
          label={t('voices.name')}
          placeholder={t('voices.name')}
          maxLength={100}
          value={name}
          onChange={setName}
        />
        <Button tone="primary" type="submit">
          {t('action.save')}
        </Button>
      </Form>
    </Column>
  )
}
