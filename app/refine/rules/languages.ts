import { table } from '../../speech/text/rules.ts'

/** What the rules know of a language. Words are in lower case. */
export interface Language {
  /** Small, frequent words: they tell the language, and are never taken for names. */
  common: Set<string>
  fillers: RegExp
  /** Fillers only where commas set them off. */
  asides: string[][]
  /** Words that never stand twice in a correct sentence. */
  stutters: Set<string>
  /** These announce a correction by themselves. */
  corrections: string[][]
  /** These do so only between commas and between two things of a kind. */
  hints: string[][]
  retractions: string[][]
  /** Words that can replace each other, such as the days of the week. */
  kinds: Set<string>[]
  /** The longest first. `isNoun` marks those that are everyday words too. */
  marks: { words: string[]; mark: string; isNoun: boolean }[]
  determiners: Set<string>
  /** Stretches that are meant as they stand. */
  literal: RegExp
  questions: RegExp
}

type Written = Partial<Record<Exclude<keyof Language, 'kinds'>, string>> & { kinds?: string[] }

const NOTHING = '(?!)'
const wordsIn = (text = ''): string[] => text.split(/\s+/).filter(Boolean)
const phrasesIn = (text = ''): string[][] =>
  text
    .split(',')
    .map(wordsIn)
    .filter(({ length }) => length > 0)
    .sort((a, b) => b.length - a.length)

function language(written: Written): Language {
  const pattern = (source = NOTHING): string => source.trim().replace(/\s*\n\s*/g, '|')
  return {
    common: new Set(wordsIn(`${written.common ?? ''} ${written.stutters ?? ''} ${written.determiners ?? ''}`)),
    fillers: new RegExp(`^(${pattern(written.fillers)})$`, 'u'),
    asides: phrasesIn(written.asides),
    stutters: new Set(wordsIn(written.stutters)),
    corrections: phrasesIn(written.corrections),
    hints: phrasesIn(written.hints),
    retractions: phrasesIn(written.retractions),
    kinds: (written.kinds ?? []).map((kind) => new Set(wordsIn(kind))),
    marks: [...(written.marks ? table(written.marks.replaceAll('::', ':꞉')) : [])]
      .map(([said, mark]) => ({
        words: wordsIn(said.replace('*', '')),
        mark: mark.replace('꞉', ':').replace('comma', ',').replaceAll('¶', '\n'),
        isNoun: said.startsWith('*'),
      }))
      .sort((a, b) => b.words.length - a.words.length),
    determiners: new Set(wordsIn(written.determiners)),
    literal: new RegExp(`(?<![\\p{L}\\p{N}])(?:${pattern(written.literal)})(?![\\p{L}\\p{N}])`, 'giu'),
    questions: new RegExp(`^(${pattern(written.questions)})(?!\\p{L})`, 'iu'),
  }
}

export const WEEKDAYS = 'monday tuesday wednesday thursday friday saturday sunday'
export const MONTHS = 'january february march april may june july august september october november december'

// prettier-ignore
export const LANGUAGES: Record<string, Language> = {
  en: language({
    common: `is are was were be been am have has had do does did will would can could should not it you that this what which who how
      when where why in on at for with from by as about so then than there here me him them us just it's that's don't think know want
      need like get go please hello thanks okay yeah very also up out`,
    fillers: 'u+h+m*|u+m+|e+r+m*|h+m+',
    asides: 'you know, like',
    stutters: `i a an the we they he she and but or if because my our your their to of i'm i'll i've i'd we're we'll they're it's you're let's`,
    corrections: 'no wait, wait no, no sorry, sorry i mean, sorry i meant, no i mean, no i meant, no make that, actually make that, actually no, no actually, or rather',
    hints: 'i mean, i meant, sorry, no, actually, make that, correction',
    retractions: 'scratch that, strike that',
    kinds: [`${WEEKDAYS} today tomorrow tonight yesterday`, MONTHS, 'morning afternoon evening night', 'left right', 'north south east west',
      'red green blue yellow black white orange purple grey gray brown pink',
      `zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen
       twenty thirty forty fifty sixty seventy eighty ninety hundred thousand million noon 0`,
      'first second third fourth fifth sixth seventh eighth ninth tenth'],
    marks: `comma:comma, *period:., full stop:., question mark:?, exclamation mark:!, exclamation point:!, *colon::, semicolon:;, new line:¶,
      newline:¶, new paragraph:¶¶, open quote:“, close quote:”, end quote:”, open parenthesis:(, close parenthesis:), open paren:(, close paren:),
      open bracket:(, close bracket:)`,
    determiners: 'a an the my your his her its our their each every any another one no some this that which',
    literal: String.raw`uh[ -](?:oh|huh)|(\p{L}+) and \1 and \1|at one point|to err|err on|um and ah
      (?:talk|spe?[ao]ke?|listen|refer|went|go|forward|up|used|wr[io]te|object|agree|turn)(?:ed|ing|s)? to,? to|(?:think|thought|heard|aware|dream|proud) of,? of
      (?:do|did|am|was|have|can|will|than|nor) (?:I|we|he|she|they), (?:I|we|he|she|they)|my,? my|the the(?= band| album)
      (?:trial|grace|time|notice|probation|rest|class|free|holiday|sales|peak|pay|test|review|quiet|long|short|brief|same|ice|study|exam|lunch|transition|incubation|warranty|rental|refund|return|blackout|cooldown|retention|wait|first|second|third|fourth|last|next|entire|whole|day|week|month|year|hour|minute|war|late|early|(?:wait|bill|cool|report|account|train|vest|test|hold|open|clos|mourn|lead)ing|off|\p{L}{3,}(?:al|ic|ous|ary|ian)) period
      period (?:of|pains?|dramas?|costumes?|pieces?|furniture|films?|features?|cramps?|products?|ends?|ended|begins?|began|starts?|lasts?|lasted|between|during|from|in which|\d+|one|two|three)
      colon (?:cancer|surgery|health|polyps?|screening|cleanse)|new ?line of|new line (?:manager|items?|cinema)|brand new line|new paragraph (?:about|on)
      (?:comma|colon|semicolon|newline|new line|period|question mark|full stop)[ -](?:separated|delimited|splices?|characters?|keys?|operator|symbol|goes|means|or)
      (?:oxford|serial|trailing|leading|missing|extra|stray|inverted|big|huge|word|term|phrase|say|says|said|type|use|add|insert|per|with|without|by|of|into) (?:comma|colon|semicolon|newline|new line|period|question mark|exclamation (?:mark|point)|full stop)
      (?:complete|sudden|whole|entire|exciting|fresh|completely|entirely) (?:full stop|new line|new paragraph)|(?:word|say|says|saying|said) (?:u[hm]|erm?)(?=\.|$| too| a lot| and| is)`,
    questions: `(?:what|who|where|when|why|how|which)(?:'s| (?:\\p{L}+ )?(?:is|are|was|were|do|does|did|can|could|should|would|will))
      (?:is|are|do|does|did|can|could|should|would|will) (?:i|you|we|he|she|they|there)|is (?:it|this|that|the)`,
  }),
  de: language({
    common: 'ist sind war nicht mit für auf zu von bei nach auch wie was wo wer es sie er uns sich bitte haben habe hat wird kann noch schon dass am im um an uhr heute morgen',
    fillers: 'ä+h+m*|ö+h+m*|e+h+m+|h+m+',
    stutters: 'ich wir und aber oder ein eine mein weil',
    corrections: 'nein warte, nein moment, nein ich meine, nein doch, oder besser, äh nein',
    hints: 'nein, ich meine, sorry',
    retractions: 'streich das',
    kinds: ['montag dienstag mittwoch donnerstag freitag samstag sonntag heute morgen übermorgen', 'januar februar märz april mai juni juli august september oktober november dezember',
      'eins zwei drei vier fünf sechs sieben acht neun zehn elf zwölf zwanzig dreißig 0', 'links rechts'],
    marks: 'komma:comma, *punkt:., fragezeichen:?, ausrufezeichen:!, doppelpunkt::, semikolon:;, neue zeile:¶, neuer absatz:¶¶, klammer auf:(, klammer zu:)',
    determiners: 'der die das den dem des ein eine einen einem einer kein keine dieser diesen diesem jeder jeden mein dein sein zum beim vom ohne',
    literal: String.raw`(?:\d+|null|eins|zwei|drei|vier|fünf|sechs|sieben|acht|neun|zehn) komma (?:\d+|null|eins|zwei|drei|vier|fünf|sechs|sieben|acht|neun)
      punkt (?:\d+|eins|zwei|drei|vier|fünf|sechs|sieben|acht|neun|zehn|elf|zwölf|für|und komma)|(?:guter|wichtiger|nächster|letzter|erster|zweiter|um|in|zu|unter|für) punkt|ich, ich`,
    questions: '(?:was|wer|wo|wann|warum|wie|welche[rs]?) (?:ist|sind|war|hat|kann|viele?|spät)|kannst du|können sie',
  }),
  fr: language({
    common: `est sont pas que qui nous vous tu elle ils dans pour avec sur au aux en à ne se c'est j'ai suis très bonjour merci demain`,
    fillers: 'h?e+u+h+|heu+|h+m+',
    stutters: 'je il on le la les et mais de un une',
    corrections: 'non attends, non attendez, non pardon, ou plutôt, non plutôt',
    hints: 'non, pardon, je veux dire',
    retractions: 'efface ça',
    kinds: [`lundi mardi mercredi jeudi vendredi samedi dimanche demain aujourd'hui`, 'janvier février mars avril mai juin juillet août septembre octobre novembre décembre',
      'deux trois quatre cinq six sept huit neuf dix onze douze vingt trente 0', 'gauche droite'],
    marks: `virgule:comma, *point:., point final:., point d'interrogation:?, point d'exclamation:!, point-virgule:;, à la ligne:¶, nouvelle ligne:¶, nouveau paragraphe:¶¶`,
    determiners: 'le la les un une des ce cette mon ton son notre votre leur du au chaque quel quelle aucun sans',
    literal: String.raw`(?:\d+|zéro|deux|trois|quatre|cinq|six|sept|huit|neuf|dix) virgule \S+|point (?:de|du|par|commun|faible|fort)|(?:à|tel|bon|dernier|premier|rond|ne \S+) point|(?:pêch\S+|retour|aller|passer) à la ligne`,
    questions: 'est-ce|quel(?:le)?s? (?:est|sont|heure)|pourquoi|où est|combien|peux-tu|pouvez-vous',
  }),
  es: language({
    common: 'es son está no se por para con del al lo como pero muy qué cuál hay tengo vamos quiero hola gracias mañana nos me a',
    fillers: 'e+h+m*|e+m+|m{3,}',
    asides: 'o sea',
    stutters: 'yo el la los las y de en que un una',
    corrections: 'no espera, no perdón, mejor dicho, no mejor, perdón quiero decir',
    hints: 'no, perdón, digo, quiero decir',
    retractions: 'borra eso',
    kinds: ['lunes martes miércoles jueves viernes sábado domingo hoy mañana', 'enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre',
      'uno dos tres cuatro cinco seis siete ocho nueve diez once doce veinte treinta 0', 'izquierda derecha'],
    marks: '*coma:comma, *punto:., punto y coma:;, punto y aparte:.¶¶, punto y seguido:., signo de interrogación:?, nueva línea:¶, nuevo párrafo:¶¶',
    determiners: 'el la los las un una este ese esta esa mi tu su del al cada otro ningún sin',
    literal: String.raw`(?:en|a|de|que|no|se|lo|buen|tal|cierto|primer|último|y) (?:punto|coma)(?! y (?:coma|aparte|seguido))|punto (?:de|por|débil|fuerte|medio|clave|com)|coma (?:más|menos|bien|inducido|algo)|\d+ coma \d+|nueva línea de`,
    questions: '¿|qué|cuál|quién|dónde|cuándo|cómo|por qué|cuánt[oa]s?',
  }),
  pt: language({
    common: 'é são está não se por para com do da no na em mas muito você tenho tem vamos quero comprei olá obrigado amanhã ele ela',
    fillers: 'h?ã+h*|a+h+n+|h+u?m+',
    stutters: 'eu o os e de que uma',
    corrections: 'não espera, ou melhor, não desculpa',
    hints: 'não, quer dizer, aliás, desculpa',
    kinds: ['segunda terça quarta quinta sexta sábado domingo hoje amanhã', 'dois duas três quatro cinco seis sete oito nove dez vinte 0'],
    marks: 'vírgula:comma, ponto final:., ponto de interrogação:?, ponto de exclamação:!, ponto e vírgula:;, nova linha:¶, novo parágrafo:¶¶',
    determiners: 'o a os as um uma este esse esta essa meu seu ao sem',
    literal: String.raw`(?:\d+|zero|dois|três|quatro|cinco|seis|sete|oito|nove|dez) vírgula \S+|(?:no|do) ponto final|nova linha de`,
    questions: 'qual|quem|onde|por que|o que é|quant[oa]s?',
  }),
  it: language({
    common: 'è sono non si per con del della nel ci ma molto ho abbiamo voglio ciao grazie domani anche a',
    fillers: 'e+h+m+|u+h+m+|m{3,}',
    stutters: 'io il e di che un una',
    corrections: 'no aspetta, no scusa, o meglio',
    hints: 'no, anzi, cioè',
    kinds: ['lunedì martedì mercoledì giovedì venerdì sabato domenica oggi domani', 'due tre quattro cinque sei sette otto nove dieci venti 0'],
    marks: 'virgola:comma, punto interrogativo:?, punto esclamativo:!, punto e virgola:;, nuova riga:¶, nuovo paragrafo:¶¶',
    determiners: 'il lo la gli le un una questo questa quel ogni senza',
    literal: String.raw`(?:\d+|zero|uno|due|tre|quattro|cinque|sei|sette|otto|nove|dieci) virgola \S+`,
    questions: 'qual|chi è|dove|perché|quant[oaie]',
  }),
  nl: language({
    common: 'is zijn niet van met voor op te dat je er ook wat hoe naar heb heeft morgen graag',
    fillers: 'e+h+m*|u+h+m*|e+u+h+m*',
    stutters: 'ik we wij en maar de een',
    corrections: 'nee wacht, nee sorry, of eigenlijk',
    hints: 'nee, ik bedoel',
    kinds: ['maandag dinsdag woensdag donderdag vrijdag zaterdag zondag vandaag morgen', 'twee drie vier vijf zes zeven acht negen tien 0'],
    marks: 'komma:comma, vraagteken:?, uitroepteken:!, nieuwe regel:¶, nieuwe alinea:¶¶',
    determiners: 'de het een deze die dit geen elke',
    literal: String.raw`(?:\d+|nul|twee|drie|vier|vijf|zes|zeven|acht|negen|tien) komma \S+`,
    questions: '(?:wat|wie|waar|wanneer|waarom|hoe) (?:is|zijn|laat)',
  }),
  ru: language({
    common: 'не что это он она они вы ты как по к у за из для был будет очень привет спасибо завтра',
    fillers: 'э+(?:-э+)*м*|м{2,}|хм+',
    stutters: 'я мы и в на с но',
    corrections: 'нет подожди, нет стоп, нет лучше',
    hints: 'нет, вернее, точнее',
    kinds: ['понедельник вторник среду четверг пятницу субботу воскресенье сегодня завтра', 'один два три четыре пять шесть семь восемь девять десять 0'],
    marks: 'запятая:comma, *точка:., вопросительный знак:?, восклицательный знак:!, двоеточие::, точка с запятой:;, с новой строки:¶, новая строка:¶, новый абзац:¶¶',
    determiners: 'эта этот моя твоя наша ваша его её каждая одна',
    literal: String.raw`точка (?:зрения|доступа|отсчёта|опоры|кипения|входа|на)|\p{L}+ая (?:точка|запятая)|(?:нужна|нужен|стоит|пропущена|это) (?:запятая|точка|двоеточие|\S+ знак)`,
    questions: 'кто|где|почему|сколько|какая|какой',
  }),
  ko: language({ fillers: '음+|으+음+|어어+' }),
  ja: language({ fillers: 'え[ーぇ]+っ?と?|えっと|あの[ーぉ]+|うーん' }),
  zh: language({ fillers: '呃+' }),
}

export const UNKNOWN = language({})
