export const json = (value) => `${JSON.stringify(value, null, 4)}\n`;

export const composer = (require = {}, rest = {}) =>
  json({
    name: 'laravel/vue-starter-kit',
    require: {
      'inertiajs/inertia-laravel': '^2.0',
      'laravel/fortify': '^1.30',
      'laravel/framework': '^12.0',
      ...require,
    },
    ...rest,
  });

export const npm = (dependencies = {}, rest = {}) =>
  json({ private: true, dependencies: { '@inertiajs/vue3': '^2.1.0', ...dependencies, vue: '^3.5.0' }, ...rest });

export const vue = (script, ...markup) =>
  `<script setup lang="ts">\n${script}\n</script>\n\n<template>\n    <main>\n${markup.map((line) => `        ${line}\n`).join('')}    </main>\n</template>\n`;

export const phpClass = (namespace, name, body, uses = []) =>
  `<?php\n\nnamespace ${namespace};\n\n${uses.map((use) => `use ${use};\n`).join('')}\nclass ${name}\n{\n${body}\n}\n`.replace(
    '\n\n\n',
    '\n\n',
  );

export const method = (name, ...lines) =>
  `    public function ${name}()\n    {\n${lines.map((line) => `        ${line}\n`).join('')}    }`;

export const HOME = 'resources/js/pages/Home.vue';
export const LOGIN = 'resources/js/pages/auth/Login.vue';
export const TITLE = 'resources/js/components/PageTitle.vue';
export const FORMAT = 'resources/js/lib/format.ts';
export const CONTROLLER = 'app/Http/Controllers/HomeController.php';
export const ROUTES = 'routes/web.php';
export const FORTIFY = 'config/fortify.php';
export const USERS_TABLE = 'database/migrations/2025_01_01_000000_create_users_table.php';
export const HOME_TEST = 'tests/Feature/HomeTest.php';

/** The first commit of the kit that the engine's tests build on. */
export const BASE_KIT = {
  '.gitattributes': 'README.md export-ignore\n',
  'README.md': '# A kit\n',
  artisan: { executable: '#!/usr/bin/env php\n<?php\n\nexit(0);\n' },
  'composer.json': composer(),
  'package.json': npm(),
  'tsconfig.json': '{\n    // Aliases\n    "compilerOptions": { "paths": { "@/*": ["./resources/js/*"] }, }\n}\n',
  'public/icon.png': Buffer.from([0x89, 0x50, 0, 1, 2, 3]),
  [FORTIFY]: `<?php

use Laravel\\Fortify\\Features;

return [
    'features' => [
        Features::registration(),
        Features::resetPasswords(),
        Features::twoFactorAuthentication(),
    ],
];
`,
  'config/session.php': `<?php

return [
    'driver' => env('SESSION_DRIVER', 'database'),
    'cookie' => env('SESSION_COOKIE', 'app_session'),
];
`,
  [ROUTES]: `<?php

use App\\Http\\Controllers\\HomeController;

Route::get('/', [HomeController::class, 'show'])->name('home');

Route::view('about', 'about')->name('about');
`,
  [CONTROLLER]: phpClass(
    'App\\Http\\Controllers',
    'HomeController',
    method('show', "return Inertia::render('Home', [", "    'greeting' => 'Hello',", ']);'),
    ['Inertia\\Inertia'],
  ),
  [USERS_TABLE]: `<?php

return new class
{
${method('up', "Schema::create('users', function ($table) {", '    $table->id();', "    $table->string('email');", '});')}
};
`,
  [HOME_TEST]: phpClass(
    'Tests\\Feature',
    'HomeTest extends TestCase',
    method('test_home', "$this->get('/')->assertStatus(200);"),
  ),
  'resources/js/components/ui/Button.vue': '<template>\n    <button class="button"><slot /></button>\n</template>\n',
  [TITLE]: vue(
    'defineProps<{ text: string }>();',
    '<h1 class="text-xl font-bold tracking-tight">{{ text }}</h1>',
    '<hr class="my-4 border-gray-200" />',
  ),
  [FORMAT]: `export function upper(text: string): string {
    return text.toUpperCase();
}

export function lower(text: string): string {
    return text.toLowerCase();
}
`,
  [HOME]: vue(
    "import PageTitle from '@/components/PageTitle.vue';",
    '<PageTitle text="Home" />',
    '<p>One</p>',
    '<p>Two</p>',
    '<p>Three</p>',
    '<p>Four</p>',
    '<p>Five</p>',
  ),
  [LOGIN]: vue(
    "import PageTitle from '@/components/PageTitle.vue';",
    '<PageTitle text="Log in" />',
    '<input name="email" />',
    '<hr />',
    '<input name="password" />',
  ),
};
