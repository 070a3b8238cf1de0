// Components with their counts, when each but the unused is made twice. A line ends with those of its statements,
// functions (`f2`) and branches (`[0,2]`); where they differ, with the server's and then the client's.
// A default that is a literal or a function is missed where the framework, and not the script, chooses it.
export const components = {
  'Bare.vue': `<script setup>
defineProps(["name"]); //= 2
</script>
<template><p>a</p></template>`,
  'Defaults.vue': `<script setup lang="ts">
const props = withDefaults(defineProps<{ name?: string; list?: number[]; other?: object }>(), { //= 2
  list: () => [1], //= 2 f2
  name: () => 'n', //= 0 f0
});
defineOptions({ name: 'Named' }); //= 2
defineEmits(['a']); //= 2
</script>
<template><p>{{ props.name }}</p></template>`,
  'Legacy.svelte': `<script>
  import { writable } from 'svelte/store';
  export let name = 'n'; //= 2
  export let size = 2; //= 2
  export let other = undefined; //= 2
  let count = 1; //= 2
  const store = writable(1); //= 2
  $: double = size * 2; //= 2,2
  $: if (size > 5) count = 0; //= 2,2,0 [0,2]
  $: { //= 2
    count = name ? 2 : 3; //= 2 [2,0]
  }
  function add() { //= f0
    count += 1; //= 0
  }
  $store = 2; //= 2
</script>
<button on:click={add}>{name} {double} {count} {$store} {other}</button>`,
  'Only.svelte': `<script>
  const { name } = $props(); //= 2
</script>
<p>{name}</p>`,
  'Options.vue': `<template><p>{{ label }}</p></template>
<script>
const start = 1; //= 1
export default {
  props: ['name'],
  data: () => ({ n: start }), //= 2 f2
  computed: {
    label() { //= f2
      return this.name ?? 'none'; //= 2 [2,0]
    },
  },
  methods: {
    add(by = 1) { //= f0 [0]
      this.n += by; //= 0
    },
  },
};
</script>`,
  'Plain.vue': `<script setup>
const LIMIT = 5; //= 2
defineProps({ name: { type: String, validator: (v) => v.length > 0 }, list: { default() { return []; } } }); //= 2,2,2 f2,f2
</script>
<template><p>{{ name }}</p></template>`,
  'Runes.svelte': `<script module lang="ts">
  export const shared = [1].map((n) => n + 1); //= 1,1 f1
  let made = 0; //= 1
</script>
<script lang="ts">
  let { name = 'n', size = 2, list = [1], value = $bindable(0), ...rest } = $props(); //= 2 [0][2][2][2]
  let count = $state(size); //= 2
  let object = $state({ a: 1 }); //= 2
  let empty = $state(); //= 2
  const double = $derived(count > 5 ? 0 : count * 2); //= 2 [0,2]
  const unread = $derived(count || 1); //= 2 [0,0]
  const label = $derived.by(() => { //= 2 f2
    return name + list.length; //= 2
  });
  made++; //= 2
  $effect(() => { //= 2 f0 | 2 f2
    object.a = count; //= 0 | 2
  });
  function add(by = 1) { //= f0 [0]
    count += by; //= 0
  }
  if (size > 5) add(); //= 2,0 [0,2]
  else count = 3; //= 2
  count++; //= 2
  $inspect(count); //= 2
</script>
<button onclick={() => add()}>{label} {double} {count > 1 ? 'a' : 'b'}</button>`,
  'Setup.vue': `<script lang="ts">
export const shared = [1].map((n) => n + 1); //= 1,1 f1
export default { inheritAttrs: false };
</script>
<script setup lang="ts">
import { computed, ref } from 'vue';
const { name, size = 2, list = [1], unused = () => 1 } = defineProps<{ name: string; size?: number; list?: number[]; unused?: () => number }>(); //= 0,2 f0 [2][2][2]
const emit = defineEmits<{ pick: [n: number] }>(); //= 2
const model = defineModel<string>({ default: 'm' }); //= 2
const LIMIT = 5; //= 2
defineSlots<{ default(): unknown }>(); //= 2
const count = ref(await Promise.resolve(size)); //= 2
const label = computed(() => (name ? name + list.length : 'none')); //= 2,2 f2 [2,0]
function pick() { //= f0
  emit('pick', count.value); //= 0
}
if (size > LIMIT) pick(); //= 2,0 [0,2]
await Promise.resolve(); //= 2
defineExpose({ pick }); //= 2
</script>
<template><p @click="pick">{{ label }} {{ model }} {{ size > 1 ? 'a' : 'b' }}</p></template>`,
  'Unused.vue': `<template><p>{{ Math.random() ? 1 : 2 }}</p></template>
<script setup>
defineProps({ a: { default: () => 1 } }); //= 0,0 f0
const LIMIT = 5; //= 0
console.log(LIMIT); //= 0
</script>`,
  'count.svelte.ts': `export class Counter {
  count = $state(0); //= 2
  double = $derived(this.count > 5 ? 0 : this.count * 2); //= 2 [0,1]
  unread = $derived.by(() => 1); //= 2,0 f0
  list: number[];
  constructor() { //= f2
    this.list = $state([]); //= 2
  }
}
export function counter(start = 1) { //= f2 [1]
  let count = $state(start); //= 2
  const double = $derived(count * 2); //= 2
  const read = () => double; //= 2,1 f1
  return read; //= 2
}`,
  'None.vue': `<template><p>a</p></template>`,
  'None.svelte': `<p>a</p>`,
  'Throws.vue': `<script setup>
const { name } = defineProps(['name']); //= 2
JSON.parse(name); //= 2
const LIMIT = 5; //= 0
defineEmits(['a']); //= 0
</script>
<template><p>a</p></template>`,
  'Unused.svelte': `<script module>
  let made = 0; //= 1
</script>
<script>
  const { name } = $props(); //= 0
</script>
<p>{name}</p>`,
  'Given.svelte': `<script>
  const other = 'o'; //= 2
  export let name = String(other); //= 0
  export let list = [other]; //= 2
</script>
<p>{name} {list}</p>`,
  'Eager.svelte': `<script>
  const none = ''; //= 2
  const { name = none || 'n' } = $props(); //= 2 [0][0,0]
</script>
<p>{name}</p>`,
};

/** For each side, the settings of Vite, and the functions `vue` and `svelte`, which make a component. */
export const SIDES = {
  server: {
    config: '',
    make: `import { createSSRApp } from 'vue';
import { renderToString } from 'vue/server-renderer';
import { render } from 'svelte/server';
const vue = (component, props) => renderToString(createSSRApp(component, props));
const svelte = (component, props) => render(component, { props }).body;`,
  },
  client: {
    config: `resolve: { conditions: ['browser'] }, test: { environment: 'jsdom' }`,
    make: `import { createApp, h, Suspense } from 'vue';
import { flushSync, mount } from 'svelte';
const vue = (component, props) => new Promise((onResolve) =>
  createApp(() => h(Suspense, { onResolve }, () => h(component, props))).mount(document.createElement('div')));
const svelte = (component, props) => flushSync(() => mount(component, { target: document.body, props }));`,
  },
};
