import type { FixtureFiles } from './git-fixture.js';

export function json(value: object): string {
  return `${JSON.stringify(value, null, 4)}\n`;
}

export const SAMPLE_COMPOSER = {
  name: 'laravel/vue-starter-kit',
  type: 'project',
  require: {
    php: '^8.2',
    'inertiajs/inertia-laravel': '^3.0',
    'laravel/fortify': '^1.30',
    'laravel/framework': '^12.0',
  },
  autoload: { 'psr-4': { 'App\\': 'app/' } },
};

/** It has no scripts, so a test that wants checks adds its own. */
export const SAMPLE_PACKAGE = {
  private: true,
  type: 'module',
  dependencies: { '@inertiajs/vue3': '^3.0.0', vue: '^3.5.0' },
};

/** The sample kit's first commit: just enough of a Laravel and Vue app to be recognised and upgraded. */
export const SAMPLE_FILES = {
  'README.md': '# Sample kit\n\nA small stand-in for a starter kit.\n',
  '.gitattributes': '* text=auto eol=lf\nREADME.md export-ignore\n',
  '.gitignore': '/node_modules\n/vendor\n.env\n',
  '.editorconfig': 'root = true\n\n[*]\nindent_style = space\nindent_size = 4\n',
  'composer.json': json(SAMPLE_COMPOSER),
  'package.json': json(SAMPLE_PACKAGE),
  'tsconfig.json': json({ compilerOptions: { strict: true, paths: { '@/*': ['./resources/js/*'] } } }),
  artisan: { executable: "#!/usr/bin/env php\n<?php\n\nrequire __DIR__.'/vendor/autoload.php';\n" },
  '.github/workflows/tests.yml': `name: tests
on: [push, pull_request]
jobs:
  ci:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: php artisan test
`,
  'config/fortify.php': `<?php

use Laravel\\Fortify\\Features;

return [
    'home' => '/dashboard',
    'features' => [
        Features::registration(),
        Features::emailVerification(),
        Features::twoFactorAuthentication(),
    ],
];
`,
  'routes/web.php': `<?php

use App\\Http\\Controllers\\Settings\\ProfileController;
use Illuminate\\Support\\Facades\\Route;

Route::inertia('dashboard', 'Dashboard')->name('dashboard');
Route::inertia('settings/profile', 'settings/Profile')->name('profile.edit');
Route::patch('settings/profile', [ProfileController::class, 'update'])->name('profile.update');
`,
  'app/Models/User.php': `<?php

namespace App\\Models;

use Illuminate\\Foundation\\Auth\\User as Authenticatable;

class User extends Authenticatable
{
    protected $fillable = ['name', 'email', 'password'];

    protected $casts = [
        'password' => 'hashed',
    ];
}
`,
  'app/Http/Controllers/Settings/ProfileController.php': `<?php

namespace App\\Http\\Controllers\\Settings;

use Illuminate\\Http\\Request;
use Inertia\\Inertia;

class ProfileController
{
    public function update(Request $request)
    {
        $request->user()->update($request->only('name', 'email'));

        return to_route('profile.edit');
    }
}
`,
  'database/migrations/0001_01_01_000000_create_users_table.php': `<?php

use Illuminate\\Database\\Migrations\\Migration;
use Illuminate\\Support\\Facades\\Schema;

return new class extends Migration
{
    public function up(): void
    {
        Schema::create('users', fn ($table) => $table->id());
    }
};
`,
  'resources/js/app.ts': `import { createInertiaApp } from '@inertiajs/vue3';
import { applyTheme } from '@/lib/theme';

const productName = 'Laravel';

createInertiaApp({
    title: (page) => [page, productName].join(' - '),
    progress: { color: 'gray' },
});

applyTheme();
`,
  'resources/js/lib/theme.ts': `export function applyTheme(): void {
    document.documentElement.dataset.theme = localStorage.getItem('theme') ?? 'light';
}
`,
  'resources/js/types/ui.ts': "export type Theme = 'light' | 'dark';\n",
  'resources/js/components/ui/button/Button.vue': `<template>
    <button class="rounded px-3 py-2"><slot /></button>
</template>
`,
  'resources/js/components/Heading.vue': `<script setup lang="ts">
defineProps<{ title: string }>();
</script>

<template>
    <h2>{{ title }}</h2>
</template>
`,
  'resources/js/components/Subheading.vue': `<template>
    <h2 class="text-sm"><slot /></h2>
</template>
`,
  'resources/js/layouts/AppLayout.vue': `<script setup lang="ts">
import Heading from '@/components/Heading.vue';

defineProps<{ title: string }>();
</script>

<template>
    <main>
        <Heading :title="title" />
        <slot />
    </main>
</template>
`,
  'resources/js/pages/Dashboard.vue': `<script setup lang="ts">
import AppLayout from '@/layouts/AppLayout.vue';

defineProps<{ user: { name: string; email: string } }>();
</script>

<template>
    <AppLayout title="Dashboard">
        <p>Hello, {{ user.name }}.</p>
    </AppLayout>
</template>
`,
  'resources/js/pages/auth/Login.vue': `<script setup lang="ts">
import Button from '@/components/ui/button/Button.vue';
</script>

<template>
    <form method="post" action="/login">
        <h1>Log in</h1>
        <label for="email">Email</label>
        <input id="email" name="email" type="email" />
        <label for="password">Password</label>
        <input id="password" name="password" type="password" />
        <Button>Continue</Button>
    </form>
</template>
`,
  'resources/js/pages/auth/TwoFactorChallenge.vue': `<template>
    <form method="post" action="/two-factor-challenge">
        <label for="code">Code from your authenticator</label>
        <input
            id="code"
            name="code"
            inputmode="numeric"
        />
    </form>
</template>
`,
  'resources/js/pages/settings/Profile.vue': `<script setup lang="ts">
import Subheading from '@/components/Subheading.vue';
</script>

<template>
    <form method="post" action="/settings/profile">
        <Subheading>Your profile</Subheading>
        <input name="name" />
        <input name="email" type="email" />
    </form>
</template>
`,
} satisfies FixtureFiles;
