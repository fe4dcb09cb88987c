// whisper.cpp is compiled into this file, because only its insides can stop an encoder in mid-run.
#include "whisper.cpp"

#include <napi.h>

namespace {

using Model = Napi::External<whisper_context *>;

// Runs `work` off the main thread, and settles a promise with what `finish` makes of it.
class Task : public Napi::AsyncWorker {
 public:
  using Work = std::function<const char *()>;
  using Finish = std::function<Napi::Value(Napi::Env)>;

  static Napi::Promise Run(const Napi::CallbackInfo &call, Work work, Finish finish) {
    auto *task = new Task(call.Env(), std::move(work), std::move(finish));
    // The arguments own the memory that the work reads.
    for (size_t index = 0; index < call.Length(); index++)
      if (call[index].IsObject()) task->arguments.push_back(Napi::Persistent(call[index].As<Napi::Object>()));
    task->Queue();
    return task->promise.Promise();
  }

 private:
  Task(Napi::Env env, Work work, Finish finish) : AsyncWorker(env), promise(env), work(work), finish(finish) {}
  void Execute() override {
    if (const char *failure = work()) SetError(failure);
  }
  void OnOK() override { promise.Resolve(finish(Env())); }
  void OnError(const Napi::Error &error) override { promise.Reject(error.Value()); }

  Napi::Promise::Deferred promise;
  Work work;
  Finish finish;
  std::vector<Napi::ObjectReference> arguments;
};

whisper_alignment_heads_preset HeadsOf(const whisper_hparams &model, bool multilingual) {
  switch (model.n_audio_layer) {
    case 4: return multilingual ? WHISPER_AHEADS_TINY : WHISPER_AHEADS_TINY_EN;
    case 6: return multilingual ? WHISPER_AHEADS_BASE : WHISPER_AHEADS_BASE_EN;
    case 12: return multilingual ? WHISPER_AHEADS_SMALL : WHISPER_AHEADS_SMALL_EN;
    case 24: return multilingual ? WHISPER_AHEADS_MEDIUM : WHISPER_AHEADS_MEDIUM_EN;
    default: return model.n_text_layer == 4 ? WHISPER_AHEADS_LARGE_V3_TURBO : WHISPER_AHEADS_LARGE_V3;
  }
}

// load(file, useGpu): Promise<{ model, backend }>
Napi::Value Load(const Napi::CallbackInfo &call) {
  auto loaded = std::make_shared<whisper_context *>(nullptr);
  auto options = whisper_context_default_params();
  options.use_gpu = call[1].ToBoolean();
  // Word times come from the decoder's attention weights, which flash attention never writes out.
  options.flash_attn = false;
  options.dtw_token_timestamps = true;
  auto work = [=, file = call[0].ToString().Utf8Value()]() -> const char * {
    whisper_context *context = *loaded = whisper_init_from_file_with_params_no_state(file.c_str(), options);
    if (!context) return "the file is not a whole Whisper model";
    context->params.dtw_aheads_preset = HeadsOf(context->model.hparams, whisper_is_multilingual(context));
    return (context->state = whisper_init_state(context)) ? nullptr : "there is not enough memory";
  };
  return Task::Run(call, work, [=](Napi::Env env) {
    ggml_backend_t first = (*loaded)->state->backends.front();
    auto result = Napi::Object::New(env);
    result["model"] = Model::New(env, new whisper_context *(*loaded), [](Napi::Env, whisper_context **slot) { delete slot; });
    result["backend"] = ggml_backend_name(first);
    return result;
  });
}

void Release(const Napi::CallbackInfo &call) { whisper_free(std::exchange(*call[0].As<Model>().Data(), nullptr)); }

bool IsCancelled(void *flag) { return *static_cast<volatile uint8_t *>(flag) != 0; }

Napi::Value Heard(Napi::Env env, whisper_context *context) {
  auto tokens = Napi::Array::New(env);
  for (const auto &segment : context->state->result_all) {
    for (const auto &token : segment.tokens) {
      if (token.id >= whisper_token_eot(context)) continue;
      const char *text = whisper_token_to_str(context, token.id);
      auto piece = Napi::Object::New(env);
      piece["bytes"] = Napi::Buffer<char>::Copy(env, text, strlen(text));
      piece["end"] = token.t_dtw / 100.0;
      piece["confidence"] = token.p;
      tokens[tokens.Length()] = piece;
    }
  }
  auto result = Napi::Object::New(env);
  result["tokens"] = tokens;
  result["language"] = whisper_lang_str(whisper_full_lang_id(context));
  return result;
}

// transcribe(model, samples, cancel, { threads, language, translate, prompt }): Promise<{ tokens, language }>
// Setting the first byte of `cancel` stops it.
Napi::Value Transcribe(const Napi::CallbackInfo &call) {
  whisper_context *context = *call[0].As<Model>().Data();
  auto samples = call[1].As<Napi::Float32Array>();
  auto given = call[3].As<Napi::Object>();
  auto options = whisper_full_default_params(WHISPER_SAMPLING_GREEDY);
  options.n_threads = given.Get("threads").ToNumber();
  options.translate = given.Get("translate").ToBoolean();
  options.no_timestamps = options.suppress_nst = true;
  options.print_progress = false;
  // Stricter than the defaults about loops, and less ready to throw a quiet ending away.
  options.entropy_thold = 2.8f;
  options.logprob_thold = -1.25f;
  options.greedy.best_of = 1;
  options.abort_callback = IsCancelled;
  options.abort_callback_user_data = call[2].As<Napi::Uint8Array>().Data();

  auto work = [=, audio = samples.Data(), count = int(samples.ElementLength()), language = given.Get("language").ToString().Utf8Value(),
               prompt = given.Get("prompt").ToString().Utf8Value()]() mutable -> const char * {
    options.language = language.c_str();
    options.initial_prompt = prompt.empty() ? nullptr : prompt.c_str();
    for (ggml_backend_t backend : context->state->backends)
      if (ggml_backend_is_cpu(backend)) ggml_backend_cpu_set_abort_callback(backend, IsCancelled, options.abort_callback_user_data);
    return whisper_full(context, options, audio, count) == 0 ? nullptr : "Whisper could not decode the audio.";
  };
  return Task::Run(call, work, [=](Napi::Env env) { return Heard(env, context); });
}

Napi::Object Start(Napi::Env env, Napi::Object exports) {
  exports["load"] = Napi::Function::New(env, Load);
  exports["transcribe"] = Napi::Function::New(env, Transcribe);
  exports["release"] = Napi::Function::New(env, Release);
  return exports;
}

}  // namespace

NODE_API_MODULE(whisper, Start)
