/**
 * Code for a page carries its own few lines of runtime, so that it works without dascov and under any content
 * security policy. They count in memory, and tell what is new to whoever listens:
 *
 *     {"from":"k3x9…","number":7,"counts":{"$drA1b2C3d4E5":[<slots>, <slot>,<added>, <slot>,<added>, …]}}
 */
import { PAGE_CHANNEL, RUNTIME } from '../counters.ts';
import type { Layout, Span } from '../layout/layout.ts';

/** What a page's runtime keeps on the global object. */
const STATE = `Symbol.for("${PAGE_CHANNEL}")`;
/** The function that a driver exposes to its pages. */
export const BINDING = '__dascovCounts';
/** As long as `RUNTIME`, whose place it takes, so that no column moves. */
const OPEN = '$dcopen';

/**
 * Counts are sent in a microtask, before anything can close the page. A loop of awaits would then send a message
 * for each turn, so after each message of a task, more microtasks must pass without a hit before the next. A worker
 * has no binding, and broadcasts; also before each message of its own, upon which it may be terminated. The sender's
 * name is not from `Math.random`, which tests fix or seed.
 */
const OPENER = `function ${OPEN}(id,size){
if(typeof ${RUNTIME}=="function")return ${RUNTIME}(id,size);
var g=globalThis,state=g[${STATE}]||(g[${STATE}]={}),files=state.files;
if(!files){
var from=g.crypto&&g.crypto.getRandomValues?g.crypto.getRandomValues(new Uint32Array(2)).join():""+Math.random(),number=0,dirty=[],warm=[],due,idle=0,patience=0,channel,tasks,soon=Promise.resolve();
files=state.files={};
var flush=function(){
if(!dirty.length)return;
var counts=[];
dirty.splice(0).forEach(function(file){
for(var now=file.now,sent=file.sent,list=[now.length],i=0;i<now.length;i++)
if(now[i]!==sent[i]){list.push(i,now[i]-sent[i]);sent[i]=now[i]}
counts.push('"'+file.id+'":['+list+']');file.listed=0});
var message='{"from":"'+from+'","number":'+ ++number+',"counts":{'+counts+'}}';
try{
if(state.send)state.send(message);
else{if(!channel){channel=new g.BroadcastChannel("${PAGE_CHANNEL}");channel.unref&&channel.unref()}channel.postMessage(message)}
if(!tasks){tasks=new g.MessageChannel();tasks.port1.onmessage=function(){patience=0};tasks.port1.unref&&tasks.port1.unref()}
if(!patience)tasks.port2.postMessage(0);
patience=Math.min(patience*4+4,4096)
}catch(e){}},
poll=function(){
for(;warm.length;idle=0)warm.pop().clean[0]=1;
if(idle++<patience)soon.then(poll);else{due=0;flush()}};
var post=g.WorkerGlobalScope&&g.postMessage;
if(post)g.postMessage=function postMessage(message){for(;warm.length;)warm.pop().clean[0]=1;flush();return post.apply(this,arguments)};
state.mark=function(file){
file.clean[0]=0;warm.push(file);
if(!file.listed){file.listed=1;dirty.push(file)}
if(!due){due=1;soon.then(poll)}}}
var file=files[id]||(files[id]={id:id,now:new Float64Array(size),sent:new Float64Array(size),clean:new Uint8Array([1])}),now=file.now,clean=file.clean;
/*istanbul*/if(clean[0])state.mark(file);
return function(i){now[i]++;if(clean[0])state.mark(file)}}`.replaceAll('\n', '');

/**
 * What a driver runs in each frame before the page's own scripts. A binding no longer answers once the page is
 * being left, so what is counted then waits in `sessionStorage` for the next page of that origin. A local page also
 * tells which scripts it has, and whether any has counters: `{"origin":"http://localhost:3000","script":"/app.js"}`.
 */
export const LISTENER = `(() => {
  const key = ${STATE}, name = "${PAGE_CHANNEL}";
  if (globalThis[key]?.send) return;
  const state = globalThis[key] ?? {};
  Object.defineProperty(globalThis, key, { value: state, enumerable: false });
  const { stringify } = JSON;
  // A driver's binding calls JSON.stringify, on which a test may spy.
  const hand = (message) => {
    const theirs = JSON.stringify;
    Reflect.set(JSON, "stringify", stringify);
    try { globalThis.${BINDING}?.(message)?.catch?.(() => {}); } finally { Reflect.set(JSON, "stringify", theirs); }
  };
  const told = new Set(), origin = location.protocol + "//" + location.host;
  const isLocal = /^file:|\\/\\/(?:(?:.*\\.)?localhost|127[.\\d]+|0\\.0\\.0\\.0|\\[::1\\])(?::\\d+)?$/.test(origin);
  const tell = (script) => {
    if (isLocal && !told.has(script) && told.add(script).size < 2000) hand(stringify({ origin, script }));
  };
  const see = (url) => url?.startsWith?.(origin + "/") && tell(url.slice(origin.length).replace(/[?#].*/, ""));
  if (isLocal) {
    addEventListener("DOMContentLoaded", () => {
      for (const { src, type, noModule } of document.scripts) if (!noModule && /^$|module|javascript/.test(type)) see(src);
    }, true);
    new PerformanceObserver((list) => {
      for (const { name, initiatorType: by } of list.getEntries())
        if (by === "script" || (/^(?:link|other)$/.test(by) && /\\.m?js(?:\\?|$)/.test(name))) see(name);
    }).observe({ type: "resource" });
  }
  const stored = (use) => { try { use(sessionStorage); } catch {} };
  const resume = () => stored((storage) => {
    state.leaving = false;
    const left = storage.getItem(name);
    storage.removeItem(name);
    if (left) for (const message of left.trim().split("\\n")) hand(message);
  });
  state.send = (message) => {
    tell(null);
    if (state.leaving) stored((storage) => storage.setItem(name, (storage.getItem(name) ?? "") + message + "\\n"));
    hand(message);
  };
  addEventListener("pagehide", () => { state.leaving = true; }, true);
  addEventListener("pageshow", (event) => { if (event.persisted) resume(); }, true);
  resume();
  if (window === top) try { new BroadcastChannel(name).onmessage = ({ data }) => typeof data === "string" && hand(data); } catch {}
})();`;

/** Counts where the runtime is at hand, and lets the code run where it is not. The channel's name marks it as instrumented. */
const IDLE_OPENER = `function ${OPEN} (id,size){return typeof ${RUNTIME}=="function"?${RUNTIME}(id,size):function(){return"${PAGE_CHANNEL}"}}`;

function withOpener(code: string, counters: string, opener: string): string {
  const opened = code.replaceAll(`${RUNTIME}("${counters}"`, () => `${OPEN}("${counters}"`);
  // A source map's comment must stay last.
  const comment = /\n\/\/# sourceMappingURL=\S+\s*$/.exec(opened)?.[0] ?? '';
  return `${opened.slice(0, opened.length - comment.length)}\n;${opener}${comment}`;
}

export function forAnyRuntime(code: string, counters: string): string {
  return withOpener(code, counters, IDLE_OPENER);
}

/** `istanbul` makes the file offer its counts under that path in `__coverage__`. */
export function forPage(code: string, counters: string, istanbul?: { path: string; layout: Layout }): string {
  const opener = OPENER.replace('/*istanbul*/', () =>
    istanbul ? istanbulView(istanbul.path, istanbul.layout, counters) : '',
  );
  return withOpener(code, counters, opener);
}

/** Whether code came from `forPage`, though a compiler may have printed it anew. */
export function isForPage(code: string): boolean {
  return code.includes(`function ${OPEN}(`);
}

/** istanbul's data for a file, whose counts are read from the slots when a collector asks. */
function istanbulView(path: string, { statements, functions, branches }: Layout, hash: string): string {
  const range = (span: Span | null): object =>
    span
      ? { start: { line: span[0], column: span[1] }, end: { line: span[2], column: span[3] } }
      : { start: {}, end: {} };
  const maps = {
    path,
    hash,
    statementMap: { ...statements.map(({ span }) => range(span)) },
    fnMap: {
      ...functions.map(({ name, declaration, body }) => ({
        name,
        decl: range(declaration),
        loc: range(body),
        line: body[0],
      })),
    },
    branchMap: {
      ...branches.map(({ kind, span, arms }) => ({
        type: kind,
        loc: range(span),
        locations: arms.map((arm) => range(arm.span)),
        line: span[0],
      })),
    },
  };
  const slots = {
    s: statements.map(({ slot }) => slot),
    f: functions.map(({ slot }) => slot),
    b: branches.map(({ arms }) => arms.map(({ slot }) => slot)),
  };
  const literal = (value: object): string =>
    JSON.stringify(value).replace(/[<\u2028\u2029]/g, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, '0')}`);
  return (
    `var data=${literal(maps)},slots=${literal(slots)},read=function(slot){return slot.map?slot.map(read):now[slot]};` +
    'Object.keys(slots).forEach(function(key){Object.defineProperty(data,key,{enumerable:true,configurable:true,' +
    'get:function(){return Object.assign({},read(slots[key]))}})});(g.__coverage__||(g.__coverage__={}))[data.path]=data;'
  );
}
