export const ROUTED_ACTIONS = [
  "init",
  "explore",
  "template",
  "automation",
  "preview",
  "send",
  "bulk",
  "export",
  "check",
] as const;

export type RoutedAction = (typeof ROUTED_ACTIONS)[number];

/**
 * Regular expressions, matched as whole words in any case. `…` stands for up to five other words.
 * - `verbs` say what to do, and `nouns` name a thing. The earliest wins.
 * - `forms` are shapes of a request. One beats a noun, wherever it stands.
 * - `weak` words, general verbs among them, count only when nothing else does.
 */
export type Signals = Record<"verbs" | "nouns" | "forms" | "weak", string[]>;

const MAIL = "(?:e-?)?mails?";
const MESSAGE = `(?:${MAIL}|messages?|notifications?|newsletters?|reminders?|follow[- ]?ups?)`;
const APP = "(?:app|application|project|repo|repository|codebase|code|service|backend|server|site|api)";
const PROVIDER = "(?:resend|send ?grid|nodemailer|smtp|(?:amazon |aws )?ses)";
const CREATE =
  "(?:creat(?:e|es|ed|ing)|mak(?:e|es|ing)|made|writ(?:e|es|ing)|build(?:s|ing)?|design(?:s|ing)?|draft(?:s|ing)?|generat(?:e|es|ed|ing))";
const SET_UP = "(?:set(?:s|ting)? ?-?up|scaffold(?:s|ed|ing)?|configur(?:e|es|ed|ing)|install(?:s|ed|ing)?)";
const COUNT = "(?:\\d+|an?|one|two|three|four|five|six|seven|ten|fourteen|thirty|a few|a couple(?: of)?)";
const SPAN = `(?:${COUNT}[ -](?:sec(?:ond)?|min(?:ute)?|hour|hr|day|week|month)s?|\\d+[mhdw])`;
const WEEKDAY = "(?:mon|tues|wednes|thurs|fri|satur|sun)days?";
const CODE =
  "(?:code|app|backend|server|api|route|handler|controller|action|function|webhook|express|next(?:\\.?js)?|fastify|hono|nest(?:\\.?js)?)";
const KIND =
  "(?:welcome|password[- ]reset|reset[- ]password|forgot(?:ten)?[- ]password|magic[- ]link|verification|verify|confirmation|invit(?:e|ation)|shipping|trial[- ]ending|notification|digest|otp|2fa|one[- ]time (?:pass)?code)";

/** After "email": it is the object itself, and not the first half of "email sequence" or "email template". */
const ALONE =
  "(?! (?:templates?|sequences?|series|drips?|campaigns?|automations?|flows?|workflows?|journeys?|onboarding|previews?|editor|endpoints?|verification|confirmation|receipts?|invoices?|blast|to (?:the|my|our) \\w+ (?:sequence|flow|drip)))";

export const SIGNALS: Record<RoutedAction, Signals> = {
  init: {
    verbs: [
      "init",
      "initiali[sz](?:e|es|ed|ing|ation)",
      "bootstrap(?:s|ped|ping)?",
      `(?:add(?:s|ed|ing)?|${SET_UP}|enabl(?:e|ing)|integrat(?:e|ing)) (?:up )?(?:transactional |react[- ]|production )?${MAIL}${ALONE}`,
      `(?:${SET_UP}|add|use|integrate|connect|hook up|(?:switch|chang|mov|swapp?)(?:e|es|ed|ing)? …to) ${PROVIDER}`,
      `(?:switch|chang|swapp?)(?:e|es|ed|ing)? …(?:providers?|sender|from address)`,
    ],
    nouns: [`${MAIL} (?:support|infrastructure|set-?up)`],
    forms: [],
    weak: [SET_UP, "set … ?up", "get(?:ting)? started", "from scratch", PROVIDER, "providers?"],
  },
  explore: {
    verbs: [
      "scan(?:s|ned|ning)?",
      "find(?:s|ing)?",
      "analy[sz](?:e|es|ed|ing|is)",
      "migrat(?:e|es|ed|ing|ions?)",
      "explor(?:e|es|ed|ing|ation)",
      "audit(?:s|ed|ing)?",
      "discover(?:s|ed|ing)?",
      "inventory",
      `(?:map|list|locate|search|look for|track down) …${MESSAGE}`,
      "(?:convert|port|mov|rewrit)(?:e|s|es|ed|ing)? …(?:(?<!to |into |as )(?:handlebars|hbs|ejs|pug|mjml)|to react[- ]email)",
    ],
    nouns: [],
    forms: [
      `(?:what|which|how many) (?:\\w+ ){0,2}(?:${MESSAGE}|templates|provider)(?! (?:should|will|would))`,
      "(?:what|where|when|how) (?:do|does|is|are) (?:we|it|this|the|my|our) …(?:send|sent|sending|e?mail|e?mailing)",
      `where …${MESSAGE} …(?:sent|triggered|come from|coming from)`,
      `(?:what|which) …(?:sends?|triggers?) …${MESSAGE}`,
      `(?:does|do) (?:this|the|my|our|we) (?:${APP} )?(?:already |currently )?send`,
      "(?:already|currently) (?:sends?|sending|sent)",
    ],
    weak: ["existing", "legacy", "handlebars", "ejs", "pug", "mjml"],
  },
  template: {
    verbs: [],
    nouns: [
      `${CREATE} …${MAIL}${ALONE}`,
      `(?:new|another) (?:\\S+ ){0,2}${MAIL}${ALONE}`,
      `${KIND} ${MESSAGE}${ALONE}`,
      "templates?",
      "receipts?",
      "invoices?",
    ],
    forms: [],
    weak: [KIND, "newsletters?", "layout", `(?:need|want|add) an? …${MAIL}`],
  },
  automation: {
    verbs: ["automat(?:e|es|ed|ing)", "schedul(?:e|es|ing)", "simulat(?:e|es|ed|ing|ion)"],
    nouns: [
      "sequences?",
      "drips?",
      "campaigns?",
      "automations?",
      "(?:onboarding |work)?flows?",
      "journeys?",
      "series",
      "funnels?",
      "nurtur(?:e|ing)",
      "autoresponders?",
      "a/b test(?:s|ing)?",
    ],
    forms: [
      `(?<!(?:expires?|expiring|valid) )(?:after|wait(?:s|ing)?(?: for)?|delay(?: of| by)?) ${SPAN}`,
      `${SPAN} (?:after|later|before|apart|ahead)`,
      `(?:every|each) (?:day|week|month|morning|night|${WEEKDAY}|${SPAN})`,
      "(?:on )?day \\d+",
      "the next day",
      "(?:send|e?mail) …(?:daily|weekly|monthly)",
      "(?:if|unless) (?:they|the user|users?|someone) (?:do|does|did|have|has|are|is)(?:n['’]?t| not)",
    ],
    weak: [
      "onboarding",
      "abandon(?:ed|s)?",
      "win[- ]?back",
      "re-?engage(?:ment)?",
      "follow[- ]?ups?",
      "remind",
      "steps?",
      "delays?",
    ],
  },
  preview: {
    verbs: [
      "preview(?:s|ed|ing)?",
      "visuali[sz](?:e|es|ed|ing|ation)",
      "show(?:s|ing)? (?:me|us)(?! (?:what|which|where|how to))",
      "see(?:ing)? (?:my|our|the)",
      "view(?:s|ing)?",
      "(?:open|display|pull up|bring up)(?= (?:the|my|our|up) )",
    ],
    nouns: ["visual(?:s|ly)?", "editors?", "diagram", "canvas", "flowchart", "gui"],
    forms: [
      "(?:what|how) … ?looks?(?: like)?",
      "(?:take a |have a )?look at",
      "(?:let me|let's|can i|want to|like to) see",
      "in (?:the|a|my) browser",
    ],
    weak: ["show", "see", "ui"],
  },
  send: {
    verbs: [
      "deploy(?:s|ed|ing|ment)?",
      "trigger(?:s|ing)?",
      "generat(?:e|es|ed|ing) (?:the )?send(?:ing)?",
      "(?:wire|hook)(?:s|d|ed)? (?:\\w+ ){0,3}(?:up|in|into)",
      "go live",
    ],
    nouns: [
      "send(?:ing)? (?:code|logic|function|helper)",
      "endpoints?",
      "(?:api )?routes?",
      "workers?",
      "bullmq",
      "sqs",
      "step functions",
      "cron (?:job|handler)",
    ],
    forms: [
      `(?:call|fire|invoke|start|kick off|run|send)(?:s|ing)? …(?:from|in|inside) (?:my |our |the |an? )?(?:\\S+ ){0,2}${CODE}`,
      "code (?:to|that|for) (?:actually )?(?:send|fire|call|run|deliver)(?:s|ing)?",
      "programmatically",
      "(?:actually|really) (?:send|sends|go out|deliver)",
    ],
    weak: [
      "generat(?:e|es|ed|ing)",
      "triggered",
      "queue",
      "production",
      "serverless",
      "vercel",
      "send(?:s|ing)?",
    ],
  },
  bulk: {
    verbs: [
      "bulk",
      "blast(?:s|ed|ing)?",
      "broadcast(?:s|ed|ing)?",
      "mail[- ]?merge",
      `mass[- ]${MAIL}(?:ing)?`,
    ],
    nouns: [],
    forms: [
      "csv|xlsx|excel|spreadsheets?",
      "(?:mailing|subscriber|customer|contact|e?mail|wait) ?lists?",
      "to (?:a|the|this|that|my|our) (?:\\w+ )?list",
      "(?:send|e?mail)(?:ing)? …(?:everyone|everybody|all (?:of )?(?:my |our |the )?(?:\\S+ )?(?:users|customers|subscribers|contacts|members|attendees))(?! (?:who|that|when|every))",
    ],
    weak: ["list", "one[- ]off", "announcement"],
  },
  export: {
    verbs: [
      "export(?:s|ed|ing)?",
      "(?:convert|compil|turn|port|build|render)(?:e|s|es|ed|ing)? …(?:to|into|as|for) (?:static |plain )?(?:go|golang|handlebars|html)(?! (?:out|live))",
    ],
    nouns: [],
    forms: [
      "golang",
      "go (?:templates?|package|back ?end|server|service|app|code)",
      "(?:in|from|for|with) go(?![ -](?:out|live))",
      "static html",
    ],
    weak: [],
  },
  check: {
    verbs: [
      "check(?:s|ed|ing)?(?![ -](?:out|in))",
      "lint(?:s|ed|ing)?",
      "validat(?:e|es|ed|ing)",
      "(?:find|look for|spot|any) …(?:problems?|issues?|mistakes?|errors?|broken)",
    ],
    nouns: [],
    forms: [
      "spf|dkim|dmarc|deliverability",
      "spam",
      "(?:ready|safe|ok|okay) (?:to|for) (?:ship|send|production|launch|go live)",
      "(?:work|break|render)s? (?:\\w+ )?in (?:outlook|gmail|apple mail)",
    ],
    weak: ["broken", "wrong", "accessib(?:le|ility)", "contrast", "clipp(?:ed|ing)"],
  },
};
