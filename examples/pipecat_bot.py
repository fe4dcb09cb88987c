"""A Pipecat bot that hears a 16 kHz mono WAV through Antiphon, and says it back into another.

    python pipecat_bot.py http://127.0.0.1:17493 question.wav reply.wav
"""

import asyncio
import sys
import wave

from pipecat.frames.frames import EndFrame, InputAudioRawFrame, TranscriptionFrame, TTSAudioRawFrame, TTSSpeakFrame
from pipecat.pipeline.pipeline import Pipeline
from pipecat.pipeline.worker import PipelineParams, PipelineWorker
from pipecat.processors.frame_processor import FrameProcessor
from pipecat.services.deepgram.stt import DeepgramSTTService
from pipecat.services.openai.tts import OpenAITTSService
from pipecat.workers.runner import WorkerRunner


class Tap(FrameProcessor):
    """Passes every frame on, and hands those of one kind to a function as well."""

    def __init__(self, kind, handle):
        super().__init__()
        self._kind, self._handle = kind, handle

    async def process_frame(self, frame, direction):
        await super().process_frame(frame, direction)
        await self.push_frame(frame, direction)
        if isinstance(frame, self._kind):
            await self._handle(frame)


async def main(origin: str, question: str, reply: str) -> None:
    stt = DeepgramSTTService(api_key="local", base_url=origin)
    tts = OpenAITTSService(api_key="local", base_url=f"{origin}/v1")
    audio = bytearray()

    async def answer(frame):
        await worker.queue_frames([TTSSpeakFrame(f"You said: {frame.text}"), EndFrame()])

    async def keep(frame):
        audio.extend(frame.audio)

    async def play():
        with wave.open(question) as file:
            while True:
                await asyncio.sleep(0.02)
                await worker.queue_frame(InputAudioRawFrame(file.readframes(320) or bytes(640), 16000, 1))

    worker = PipelineWorker(
        Pipeline([stt, Tap(TranscriptionFrame, answer), tts, Tap(TTSAudioRawFrame, keep)]),
        params=PipelineParams(audio_in_sample_rate=16000, audio_out_sample_rate=24000),
    )
    playing = []

    @worker.event_handler("on_pipeline_started")
    async def start(*_):
        playing.append(asyncio.create_task(play()))

    runner = WorkerRunner()
    await runner.add_workers(worker)
    await runner.run()
    with wave.open(reply, "wb") as file:
        file.setparams((1, 2, 24000, 0, "NONE", ""))
        file.writeframes(audio)


asyncio.run(main(*sys.argv[1:]))
