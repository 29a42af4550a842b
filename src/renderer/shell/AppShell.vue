<template><main>Bytescope</main></template>
