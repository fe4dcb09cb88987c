/** Model-labelled. A line is "said => meant", or a sentence that must not change. ¶ is a line break. */
export const CASES: Record<string, string> = {
  en: `
    Um, I think we should leave. => I think we should leave.
    I think, um, we should leave. => I think we should leave.
    so uh we need more time => So we need more time
    Well, uh, that depends. => Well, that depends.
    We could try it, um. => We could try it.
    Uh. Umm. Let me see. => Let me see.
    Bring apples, um, pears and plums. => Bring apples, pears and plums.
    It was, you know, a long day. => It was a long day.
    It is, like, very far. => It is very far.
    I I think it works. => I think it works.
    Send the the report. => Send the report.
    We, we, we need a plan. => We need a plan.
    I want to to go home. => I want to go home.
    I want I want to go home. => I want to go home.
    Can you can you call me? => Can you call me?
    It is in the in the drawer. => It is in the drawer.
    Th- the door is open. => The door is open.
    W-w-what happened? => What happened?
    It it broke again. => It broke again.
    Let's meet on Tuesday, no wait, Friday. => Let's meet on Friday.
    Tuesday, no wait, Friday => Friday
    Let's meet on Tuesday. No, wait, Friday. => Let's meet on Friday.
    see you monday no wait tuesday => See you Tuesday
    Send it to Anna, no wait, to Ben. => Send it to Ben.
    Ask Anna Smith, sorry I mean Ben Jones. => Ask Ben Jones.
    Buy three apples, no wait, four apples. => Buy four apples.
    It starts at 3, I mean 4. => It starts at 4.
    Turn left, no, right at the bank. => Turn right at the bank.
    Take the red one, no wait, the blue one. => Take the blue one.
    Book it for March, actually, April. => Book it for April.
    We need twenty five, no wait, thirty chairs. => We need 30 chairs.
    It is done. Call the bank. Scratch that. Write to them. => It is done. Write to them.
    hello comma how are you question mark => Hello, how are you?
    Hello, comma, how are you? Question mark. => Hello, how are you?
    it works period we can ship => It works. We can ship
    that is great exclamation mark => That is great!
    dear Sam comma new line thanks for the report period => Dear Sam,¶Thanks for the report.
    First point. New paragraph. Second point. => First point.¶¶Second point.
    we need colon eggs and milk => We need: eggs and milk
    it rained semicolon we stayed in full stop => It rained; we stayed in.
    she called it open quote fine close quote => She called it “fine”
    the plan open paren draft close paren is here => The plan (draft) is here
    what is this question mark => What is this?
    We sold twenty five units. => We sold 25 units.
    It has one hundred and five pages. => It has 105 pages.
    The town has twelve thousand five hundred people. => The town has 12,500 people.
    Sales rose five percent. => Sales rose 5%.
    It costs forty-two dollars. => It costs $42.
    Pi is about three point one four. => Pi is about 3.14.
    They raised two million dollars. => They raised $2 million.
    We moved in nineteen eighty four. => We moved in 1984.
    Call me at three thirty p.m. => Call me at 3:30 p.m.
    It is due on March twenty first. => It is due on March 21st.
    The code is four oh seven one nine. => The code is 40719.
    i think i'm late. see you on friday => I think I'm late. See you on Friday
    We offer a trial period.
    The trial period ends on Friday.
    It was a very difficult period.
    He studies the Jurassic period.
    Over a period of years it grew.
    She loves period dramas.
    The billing period starts today.
    She had had enough.
    I know that that is true.
    What it is is a mistake.
    It was very very cold.
    No, no, that is wrong.
    I told you you were right.
    Log in in the morning.
    We do do refunds.
    They went on and on and on about it.
    I know, I know.
    He left, and so did I, I think.
    She is the one to talk to to get a pass.
    We flew to New York, New York last year.
    Try plan A a second time.
    Please re-read the note on D-Day.
    Bye bye for now.
    There was no wait at the clinic.
    There is no wait on Friday.
    Is it Tuesday? No, Friday.
    I mean what I say.
    I have two, no one else has any.
    I am sorry, Friday is full.
    I would walk, or rather not go at all.
    Do not scratch that table.
    I actually like Tuesday.
    Put a comma after the name.
    The Oxford comma is optional.
    Save it as comma separated values.
    The car came to a full stop.
    There is a question mark over his future.
    They launched a new line of shoes.
    Start a new paragraph here.
    He was treated for colon cancer.
    The colon absorbs water.
    To err is human.
    Uh-huh, that is right.
    Uh oh, it broke.
    She was taken to the ER.
    The filter is 5 um thick.
    He wrote "um, the the end" on the board.
    As you know, I like tea.
    It looks like rain.
    No one knows which one it is.
    I have two cats and one dog.
    It is a fifty fifty chance.
    We are open twenty four seven.
    Thanks a million.
    We watched Ocean's Eleven again.
    There is a twenty second delay.
    At one point two people left.
    You may march in August.
    Bring fruit, e.g. apples, at 9 a.m. sharp.
    iPhone sales are up.
    See example.com/a?b=1 or write to a.b@example.com.
    Wait... maybe not.
    The umbrella is in the hummer.`,
  de: `
    Äh, ich komme später. => Ich komme später.
    Das ist, ähm, schwierig. => Das ist schwierig.
    Ich ich habe keine Zeit. => Ich habe keine Zeit.
    Wir sehen uns am Dienstag, nein warte, Freitag. => Wir sehen uns am Freitag.
    Hallo Komma wie geht es dir Fragezeichen => Hallo, wie geht es dir?
    Danke neue Zeile bis morgen => Danke¶Bis morgen
    Wir treffen uns um acht Uhr.
    Er kommt um zu helfen.
    Das sind Leute, die die Regeln kennen.
    Ich weiß, dass das das Beste ist.
    Das ist ein wichtiger Punkt.
    Hier fehlt ein Komma.
    Es sind drei Komma fünf Meter.
    Wir kommen am 3. oder später.`,
  fr: `
    Euh, je ne sais pas. => Je ne sais pas.
    Je je pense que oui. => Je pense que oui.
    On se voit mardi, non pardon, vendredi. => On se voit vendredi.
    bonjour virgule tu viens point d'interrogation => Bonjour, tu viens?
    Nous nous levons tôt.
    Vous vous trompez.
    C'est un bon point de vue.
    Il aime la pêche à la ligne.
    Il manque une virgule ici.
    Tu viens ? Oui !`,
  es: `
    Eh, no lo sé. => No lo sé.
    Pásame el el libro. => Pásame el libro.
    Nos vemos el martes, no espera, el viernes. => Nos vemos el viernes.
    hola coma gracias por venir punto => Hola, gracias por venir.
    Llegó a las tres en punto.
    Está en coma desde ayer.
    Quiero que coma más.
    Es mi punto de vista.
    Este libro es muy muy bueno.`,
  pt: `
    Hum, eu não sei. => Eu não sei.
    Eu eu quero café. => Eu quero café.
    olá vírgula tudo bem ponto de interrogação => Olá, tudo bem?
    Eu comprei um carro.
    Um dia, um amigo chegou.
    Falta uma vírgula aqui.`,
  it: `
    Ehm, non lo so. => Non lo so.
    Ci vediamo martedì, anzi, venerdì. => Ci vediamo venerdì.
    Cammina piano piano.
    Manca una virgola.`,
  nl: `
    Eh, ik ik weet het niet. => Ik weet het niet.
    Ik denk dat dat klopt.
    Er is er nog een.`,
  ru: `
    Э-э, я я не знаю. => Я не знаю.
    привет запятая как дела вопросительный знак => Привет, как дела?
    Это моя точка зрения.
    Здесь нужна запятая.`,
  ja: `
    えーと、明日行きます。 => 明日行きます。
    あの人は先生です。`,
  ko: `
    음 오늘 회의는 두 시에 시작해요 => 오늘 회의는 두 시에 시작해요
    음악을 듣고 있어요.`,
  zh: `
    呃，我们明天见。 => 我们明天见。
    谢谢，我们看看。`,
  fi: `
    Um on lyhenne, uh ei.`,
}
