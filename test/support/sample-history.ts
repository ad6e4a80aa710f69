import { json, SAMPLE_COMPOSER, SAMPLE_PACKAGE } from './sample-files.js';

/** A whole new text, null to delete the file, or `[old, new]` pairs to replace in it. */
export type SampleEdits = Record<string, string | null | [string, string][]>;

/** The sample kit's later commits, oldest first. The sample app starts after `rememberMe`. */
export const SAMPLE_HISTORY = {
  rememberMe: {
    subject: 'Add a remember-me box to the login page (#11)',
    edits: {
      'resources/js/pages/auth/Login.vue': [
        [
          '        <label for="email">',
          '        <input name="remember" type="checkbox" />\n        <label for="email">',
        ],
      ],
    },
  },
  /** A new file, and a clean merge into a page that the app's owner changed. */
  passwordToggle: {
    subject: 'Add a button that reveals the password (#12)',
    edits: {
      'resources/js/components/PasswordField.vue': `<script setup lang="ts">
import { ref } from 'vue';

const revealed = ref(false);
</script>

<template>
    <input id="password" name="password" :type="revealed ? 'text' : 'password'" />
    <button type="button" @click="revealed = !revealed">Reveal</button>
</template>
`,
      'resources/js/pages/auth/Login.vue': [
        ['import Button', "import PasswordField from '@/components/PasswordField.vue';\nimport Button"],
        ['<input id="password" name="password" type="password" />', '<PasswordField />'],
      ],
    },
  },
  maintenance: {
    subject: 'Tidy the editor settings',
    edits: { '.editorconfig': [['indent_size = 4\n', 'indent_size = 4\ninsert_final_newline = true\n']] },
  },
  /** New files, a package, a chain of imports, and both untouched and customized call sites. */
  toast: {
    subject: 'Add toast notifications across all starter kits',
    edits: {
      'package.json': json({
        ...SAMPLE_PACKAGE,
        dependencies: { ...SAMPLE_PACKAGE.dependencies, 'vue-sonner': '^2.0.0' },
      }),
      'resources/js/components/ui/toast/ToastArea.vue': `<script setup lang="ts">
import { Toaster } from 'vue-sonner';
</script>

<template>
    <Toaster position="bottom-right" />
</template>
`,
      'resources/js/components/ui/toast/index.ts': "export { default as ToastArea } from './ToastArea.vue';\n",
      'resources/js/lib/notices.ts': `import { router } from '@inertiajs/vue3';
import { toast } from 'vue-sonner';
import type { Notice } from '@/types/ui';

export function showNotices(): void {
    router.on('flash', ({ detail }) => {
        const notice = detail.flash.notice as Notice | undefined;
        if (notice) toast[notice.level](notice.text);
    });
}
`,
      'resources/js/types/ui.ts': [
        ["'dark';\n", "'dark';\n\nexport type Notice = { level: 'success' | 'error'; text: string };\n"],
      ],
      'resources/js/app.ts': [
        ['import { applyTheme }', "import { showNotices } from '@/lib/notices';\nimport { applyTheme }"],
        ['applyTheme();\n', 'applyTheme();\nshowNotices();\n'],
      ],
      'resources/js/layouts/AppLayout.vue': [
        ["Heading.vue';\n", "Heading.vue';\nimport { ToastArea } from '@/components/ui/toast';\n"],
        ['        <slot />\n', '        <slot />\n        <ToastArea />\n'],
      ],
      'app/Http/Controllers/Settings/ProfileController.php': [
        [
          '        return to_route',
          "        Inertia::flash('notice', ['level' => 'success', 'text' => 'Profile saved.']);\n\n        return to_route",
        ],
      ],
    },
  },
  /** One line in an untouched file. */
  twoFactorFix: {
    subject: 'Add missing autofocus to 2FA input field',
    edits: {
      'resources/js/pages/auth/TwoFactorChallenge.vue': [['"numeric"\n', '"numeric"\n            autofocus\n']],
    },
  },
  /** The app's owner rewrote the same line. */
  handMerge: {
    subject: 'Fix the greeting for users without a name (#15)',
    edits: { 'resources/js/pages/Dashboard.vue': [['{{ user.name }}', '{{ user.name || user.email }}']] },
  },
  /** It edits a file that came with `passwordToggle`. */
  needsEarlier: {
    subject: 'Fix the tab order of the password form (#16)',
    edits: { 'resources/js/components/PasswordField.vue': [['type="button"', 'type="button" tabindex="-1"']] },
  },
  migration: {
    subject: 'Add a time zone to each user (#17)',
    edits: {
      'database/migrations/2026_01_08_000000_add_time_zone_to_users_table.php': `<?php

use Illuminate\\Database\\Migrations\\Migration;
use Illuminate\\Support\\Facades\\Schema;

return new class extends Migration
{
    public function up(): void
    {
        Schema::table('users', fn ($table) => $table->string('time_zone')->default('UTC'));
    }
};
`,
      'app/Models/User.php': [["'email', 'password']", "'email', 'password', 'time_zone']"]],
    },
  },
  /** A workflow file beside an ordinary one. */
  workflow: {
    subject: 'Add a status route (#18)',
    edits: {
      'routes/web.php': [
        ["Route::inertia('dashboard'", "Route::get('status', fn () => ['ok' => true]);\nRoute::inertia('dashboard'"],
      ],
      '.github/workflows/tests.yml': [['test\n', 'test\n      - run: php artisan route:list --path=status\n']],
    },
  },
  deletion: {
    subject: 'Fix the heading level on the profile page (#19)',
    edits: {
      'resources/js/components/Subheading.vue': null,
      'resources/js/pages/settings/Profile.vue': [
        [`<script setup lang="ts">\nimport Subheading from '@/components/Subheading.vue';\n</script>\n\n`, ''],
        ['<Subheading>Your profile</Subheading>', '<h3>Your profile</h3>'],
      ],
    },
  },
  major: {
    subject: 'Upgrade to Laravel 13 (#20)',
    edits: {
      'composer.json': json({
        ...SAMPLE_COMPOSER,
        require: { ...SAMPLE_COMPOSER.require, php: '^8.3', 'laravel/framework': '^13.0' },
      }),
    },
  },
} satisfies Record<string, { subject: string; edits: SampleEdits }>;

/** What the sample app's owner changed. */
export const OWNER_EDITS: SampleEdits = {
  'resources/js/app.ts': [["'Laravel'", "'Plant Diary'"]],
  'resources/js/pages/auth/Login.vue': [['<h1>Log in</h1>', '<h1>Back to your plants</h1>']],
  'resources/js/pages/Dashboard.vue': [['<p>Hello, {{ user.name }}.</p>', '<p>Three plants need water today.</p>']],
  'app/Models/Plant.php': '<?php\n\nnamespace App\\Models;\n\nclass Plant\n{\n}\n',
};
