import type { File } from './scenario.js';

export const model: File = {
  path: 'app/Models/Book.php',
  text: `<?php

namespace App\\Models;

use App\\Support\\Isbn;
use Illuminate\\Database\\Eloquent\\Model;

class Book extends Model
{
    use Searchable;

    protected $hidden = [
        'cost',
        'supplier',
    ];

    /**
     * The code on the spine.
     *
     * @return string
     */
    public function code()
    {
        $code = Isbn::format($this->isbn);

        return strtoupper($code);
    }

    public function boot(): void
    {
        //
    }
}
`,
};

export const routes: File = {
  path: 'routes/library.php',
  text: `<?php

use Illuminate\\Support\\Facades\\Route;

Route::middleware(['auth', 'verified'])->group(function () {
    Route::view('shelves', 'shelves')->name('shelves');
    Route::view('loans', 'loans')->name('loans');
});
`,
};

export const vuePage: File = {
  path: 'resources/js/pages/Loan.vue',
  text: `<script setup lang="ts">
import { computed, ref } from 'vue';
import Field from '@/components/Field.vue';
import Notice from '@/components/Notice.vue';

const days = ref(14);
const label = computed(() => 'Days: ' + days.value);
</script>

<template>
    <section class="flex flex-col gap-4 rounded-md">
        <h2 class="text-lg">Borrow a book</h2>
        <Field id="card" type="password" :tabindex="1" />
        <Notice tone="calm">{{ label }}</Notice>
        <button type="submit">Borrow</button>
    </section>
</template>
`,
};

export const reactPage: File = {
  path: 'resources/js/pages/loan.tsx',
  text: `import { useState } from 'react';
import { Field } from '@/components/field';
import { Notice } from '@/components/notice';

const links = [
    { title: 'Shelves', href: '/shelves' },
    { title: 'Loans', href: '/loans' },
];

export default function Loan({ title, saved }: Props) {
    const [days, setDays] = useState(14);

    return (
        <form className="grid gap-2 rounded-md" aria-label={title}>
            <Field id="card" value={days} onChange={setDays} />
            <Notice show={saved}>Saved for later</Notice>
            <Menu links={links} />
        </form>
    );
}
`,
};

export const sveltePage: File = {
  path: 'resources/js/pages/Loan.svelte',
  text: `<script lang="ts">
    import Field from '@/components/Field.svelte';

    let { title, overdue } = $props();
</script>

<h2 class="text-lg">{title}</h2>
{#if overdue}
    <p class="text-sm text-red-600">Please return it</p>
{/if}
<Field id="card" required />
`,
};

export const bladePage: File = {
  path: 'resources/views/loan.blade.php',
  text: `<x-layouts.app :title="__('Loans')">
    @if ($overdue)
        <flux:text class="mt-2">{{ __('Please return it') }}</flux:text>
    @endif
    <flux:input wire:model="card" :label="__('Card')" required />
    <flux:button type="submit">{{ __('Borrow') }}</flux:button>
</x-layouts.app>
`,
};

export const styles: File = {
  path: 'resources/css/app.css',
  text: `@import 'tailwindcss';

:root {
    --paper: #fff;
    --ink: #111;
}
`,
};

export const tsconfig: File = {
  path: 'tsconfig.json',
  text: `{
    "compilerOptions": {
        "strict": true,
        "types": ["vite/client"]
    }
}
`,
};

export const workflow: File = {
  path: '.github/workflows/tests.yml',
  text: `jobs:
  ci:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4

      - name: Install
        run: |
          composer install
          npm ci

      - name: Tests
        run: composer test
        env:
          LEVEL: '2'
`,
};
