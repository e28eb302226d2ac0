// How lasting things are said in languages other than English. The phrases are as `plainly` leaves them: in lower case,
// with no accents on Latin letters. One that ends in `*` is the start of a word.

/** `standing` makes a rule by itself. The others only hint at one. */
export type Sign = 'standing' | 'always' | 'remember' | 'reproach' | 'taste' | 'ban' | 'convention' | 'duty' | 'moment';
type Phrases = Record<Sign, string>;

const GERMAN: Phrases = {
  standing: `ab jetzt,ab sofort,von nun an,kunftig,zukunftig,verwende immer,benutze immer,nutze immer,schreibe immer,
    antworte immer,bitte immer,verwende nie*,benutze nie*,nutze nie*,bitte nie*`,
  always: 'immer,niemals,jedes mal,vor jedem,nach jedem,nach jeder,grundsatzlich,stets,in zukunft',
  remember: 'denk daran,denk dran,denke daran,vergiss nicht,nicht vergessen,merk dir,merke dir,achte darauf',
  reproach: 'schon wieder,vergessen,schon gesagt,doch gesagt,wie oft,hor auf',
  taste: 'ich bevorzuge,ich mag,ich hasse,lieber,ich will kein*,ich mochte kein*,gefallt mir nicht',
  ban: `verwende kein*,benutze kein*,nutze kein*,bitte kein*,nicht verwenden,nicht benutzen,vermeide,verboten,
    auf keinen fall`,
  convention: `wir verwenden,wir nutzen,wir benutzen,in diesem projekt,in diesem repo,konvention,entschieden,
    auf deutsch`,
  duty: 'verwende,benutze,nutze,statt,anstatt,sollte*,soll,sollen,muss,mussen,einheitlich,uberall',
  moment: 'immer noch,noch immer,vorerst,erstmal,diesmal,heute,in diesem pr,vielleicht',
};
const FRENCH: Phrases = {
  standing: `desormais,dorenavant,a partir de maintenant,utilise toujours,utilisez toujours,n'utilise jamais,
    n'utilisez jamais,reponds toujours,il faut toujours,il ne faut jamais,tu dois toujours,ne fais jamais,ne jamais`,
  always: `jamais,a chaque fois,avant chaque,apres chaque,systematiquement,a l'avenir,doit toujours,doivent toujours,
    toujours utiliser`,
  remember: "n'oublie pas,n'oubliez pas,oublie pas,souviens-toi,rappelle-toi,retiens,pense a,pensez a",
  reproach: "tu as oublie,tu as encore,je t'ai dit,je t'ai deja,combien de fois,arrete de,arrete d'*",
  taste: "je prefere,je n'aime pas,j'aime pas,je deteste,je ne veux pas,je veux pas,je ne veux plus",
  ban: "n'utilise pas,n'utilisez pas,n'utilise plus,ne pas utiliser,evite,evitez,interdit",
  convention: 'on utilise,nous utilisons,dans ce projet,dans ce depot,on a decide,nous avons decide,en francais',
  duty: 'utilise,utilisez,au lieu de,plutot que,il faut,doivent,partout,toujours,bonnes pratiques',
  moment: "toujours pas,pour l'instant,pour le moment,cette fois,aujourd'hui,dans cette pr,peut-etre",
};
const SPANISH: Phrases = {
  standing: `a partir de ahora,de ahora en adelante,usa siempre,siempre usa,utiliza siempre,siempre utiliza,
    nunca uses,nunca utilices,nunca hagas,responde siempre,siempre responde,siempre debes,nunca debes`,
  always: 'siempre,nunca,jamas,cada vez que,antes de cada,despues de cada',
  remember: 'recuerda,acuerdate,no olvides,no te olvides,ten en cuenta',
  reproach: 'te dije,te he dicho,olvidaste,has olvidado,cuantas veces,deja de,sigues usando',
  taste: 'prefiero,no me gusta*,odio,no quiero',
  ban: 'no uses,no utilices,no usar,no hagas,no agregues,no crees,evita,prohibido',
  convention: 'usamos,utilizamos,en este proyecto,en este repo*,convencion,decidimos,hemos decidido,en espanol',
  duty: 'usa,utiliza,en vez de,en lugar de,debes,deben,asegurate,buenas practicas',
  moment: 'por ahora,de momento,esta vez,hoy,en este pr,quizas,tal vez',
};
const PORTUGUESE: Phrases = {
  standing: `a partir de agora,de agora em diante,daqui pra frente,daqui para frente,use sempre,sempre use,
    utilize sempre,sempre utilize,nunca use,nunca utilize,nunca faca,responda sempre,sempre responda`,
  always: 'sempre,toda vez,todas as vezes,apos cada',
  remember: 'lembre*,nao esqueca,nao se esqueca,tenha em mente,memorize',
  reproach: 'ja falei,ja disse,eu te disse,voce esqueceu,quantas vezes,pare de',
  taste: 'prefiro,nao gosto,odeio,nao quero',
  ban: 'nao use,nao utilize,nao usar,nao faca,nao crie,proibido',
  convention: 'neste projeto,nesse projeto,nosso padrao,convencao,em portugues',
  duty: 'em vez de,ao inves de,deve,devem,mantenha,padrao,boas praticas',
  moment: 'por enquanto,por agora,desta vez,dessa vez,hoje,neste pr,talvez',
};
const ITALIAN: Phrases = {
  standing: `d'ora in poi,d'ora in avanti,da ora in poi,da adesso in poi,usa sempre,non usare mai,non fare mai,
    rispondi sempre,devi sempre`,
  always: 'mai,ogni volta,prima di ogni,dopo ogni',
  remember: 'ricorda,ricordati,non dimenticare,tieni a mente,tieni presente',
  reproach: 'ti ho detto,ti avevo detto,hai dimenticato,quante volte,smetti*',
  taste: 'preferisco,non mi piac*,non voglio',
  ban: 'non usare,non utilizzare,non aggiungere,non creare,vietato',
  convention: 'usiamo,utilizziamo,in questo progetto,convenzione,abbiamo deciso,in italiano',
  duty: 'utilizza,invece di,devi,devono,assicurati,ovunque',
  moment: 'per ora,per adesso,per il momento,questa volta,oggi,forse',
};
const POLISH: Phrases = {
  standing: 'od teraz,od tej pory,zawsze uzywaj,uzywaj zawsze,nigdy nie uzywaj,zawsze pisz,zawsze odpowiadaj',
  always: 'zawsze,nigdy,za kazdym razem,przed kazdym,po kazdej,po kazdym',
  remember: 'pamietaj,zapamietaj,nie zapomnij,nie zapominaj',
  reproach: 'zapomniales,mowilem,mowilam,prosilem,znowu,ile razy,przestan',
  taste: 'wole,nie lubie,nie chce,nie podoba',
  ban: 'nie uzywaj,nie dodawaj,nie tworz,nie rob,unikaj',
  convention: 'uzywamy,uzywaj,korzystaj,stosuj,w tym projekcie,konwencj*,zdecydowalismy,po polsku',
  duty: 'uzyj,zamiast,powin*,musi,musza,nalezy,wszedzie',
  moment: 'na razie,tym razem,dzisiaj,tymczasowo',
};
const DUTCH: Phrases = {
  standing: 'vanaf nu,voortaan,gebruik altijd,gebruik nooit',
  always: 'altijd,nooit,elke keer',
  remember: 'onthoud,vergeet niet,denk eraan',
  reproach: 'alweer,ik zei toch,hoe vaak',
  taste: 'liever,ik wil geen,ik hou niet van',
  ban: 'gebruik geen,vermijd',
  convention: 'we gebruiken,wij gebruiken,in dit project,in het nederlands',
  duty: 'gebruik,in plaats van,moet,moeten,overal',
  moment: 'voorlopig,deze keer,vandaag,misschien',
};
const RUSSIAN: Phrases = {
  standing: `отныне,впредь,с этого момента,всегда используй*,используй всегда,всегда пиши*,всегда отвечай*,
    всегда запускай*,всегда делай*,никогда не используй*,никогда не делай*,никогда не пиши*,больше не используй*`,
  always: 'всегда,никогда,каждый раз,перед каждым,после каждого,в дальнейшем,на будущее',
  remember: 'запомни*,помни*,не забывай*,не забудь*,имей в виду,учти*,учитывай*',
  reproach: 'я же говорил*,я же просил*,я уже говорил*,ты забыл*,ты опять,ты снова,сколько раз,перестань*,хватит',
  taste: 'предпочитаю,не нравится,не нравятся,не люблю,не хочу,ненавижу',
  ban: 'не используй*,не добавляй*,не создавай*,не пиши*,не трогай*,избегай*,нельзя,запрещено',
  convention: 'мы используем,в этом проекте,у нас принято,мы решили,мы перешли,на русском,по-русски',
  duty: 'используй*,вместо,должен,должны,должна,обязательно,везде,правил*',
  moment: 'пока что,на этот раз,сегодня,временно,может быть',
};
const CHINESE: Phrases = {
  standing: `从现在开始,从现在起,从今以后,以后都,以后请,以后不要,以后别,今后,永远不要,始终使用,总是使用,一律,從現在開始,以後都`,
  always: '始终,永远,每次,以后,务必,必须,以後',
  remember: '记住,记得,别忘,不要忘,牢记,記住,記得',
  reproach: '我说过,说了多少,你又,你忘,怎么又,不要再,别再',
  taste: '我喜欢,我更喜欢,不喜欢,我讨厌,我习惯,我偏好,我不想,我不希望',
  ban: '不要用,不要使用,别用,禁止,不允许,不准,严禁,避免',
  convention: '我们用,我们使用,统一用,统一使用,规范,约定,我们决定,用中文,中文回',
  duty: '不要,应该,请使用,而不是,保持,统一,尽量,原则',
  moment: '暂时,这次,今天,先不,也许',
};
const JAPANESE: Phrases = {
  standing: '今後は,これからは,以降は,次回から,常に日本語,絶対に使わない',
  always: '常に,必ず,いつも,毎回,絶対に,今後,たびに',
  remember: '覚えて,忘れないで,忘れずに',
  reproach: '言ったよね,言いました,何度も,忘れてい,やめて',
  taste: '好きです,好み,嫌い,好きじゃない,たくない',
  ban: '使わないで,しないで,使用しない,避けて',
  convention: 'このプロジェクトでは,規約,ルール,方針,統一して,ことにしました,日本語で',
  duty: '使って,ではなく,べき,ようにして,代わりに',
  moment: 'とりあえず,今回は,一旦,今日は',
};
const KOREAN: Phrases = {
  standing: '앞으로는,앞으로 항상,이제부터,지금부터,다음부터',
  always: '항상,절대,반드시,매번,때마다,언제나,앞으로',
  remember: '기억해,잊지 마,잊지마,명심',
  reproach: '말했잖,했잖아,몇 번을,왜 자꾸,그만',
  taste: '선호,싫어,좋아해,마음에 안',
  ban: '쓰지 마,쓰지마,하지 마,하지마,금지,피해',
  convention: '이 프로젝트에서,우리는,규칙,컨벤션,하기로 했,한국어로,한글로',
  duty: '사용해,대신,말고,해야,통일',
  moment: '일단,이번에는,이번만,오늘,임시로',
};

interface Script {
  isUsedIn(words: string): boolean;
  languages: Phrases[];
  /** Where words run together or take endings, a phrase is found inside a word. */
  hasSpaces: boolean;
  /** Built when a sentence in the script is first met. */
  phrases?: [Sign, string[]][];
}

/** Words that no other of these languages has. They spare an English sentence the search. */
const ENGLISH = / (?:the|you|and|this|that|with|it|should|not|please) /;
const SCRIPTS: Script[] = [
  {
    isUsedIn: (words) => /[a-z]/.test(words) && !ENGLISH.test(words),
    languages: [GERMAN, FRENCH, SPANISH, PORTUGUESE, ITALIAN, POLISH, DUTCH],
    hasSpaces: true,
  },
  { isUsedIn: (words) => /[а-я]/.test(words), languages: [RUSSIAN], hasSpaces: true },
  {
    isUsedIn: (words) => /[\u3040-\u9fff\uac00-\ud7af]/.test(words),
    languages: [CHINESE, JAPANESE, KOREAN],
    hasSpaces: false,
  },
];
const SIGNS = Object.keys(GERMAN) as Sign[];

function phrasesOf({ languages, hasSpaces }: Script): [Sign, string[]][] {
  const asFound = (phrase: string): string => (phrase.endsWith('*') ? ` ${phrase.slice(0, -1)}` : ` ${phrase} `);
  return SIGNS.map((sign) => {
    const phrases = languages.flatMap((language) => language[sign].split(/,\s*/));
    return [sign, hasSpaces ? phrases.map(asFound) : phrases];
  });
}

/** The signs that a sentence bears. `plain` comes from `plainly`. */
export function signsIn(plain: string): Sign[] {
  const words = ` ${plain.replace(/[,.;:!?¡¿()"]/g, ' ')} `;
  return SCRIPTS.flatMap((script) => {
    if (!script.isUsedIn(words)) return [];
    script.phrases ??= phrasesOf(script);
    return script.phrases.filter(([, all]) => all.some((phrase) => words.includes(phrase))).map(([sign]) => sign);
  });
}
