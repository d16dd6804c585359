import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

export default defineConfig({ ignores: ['build'] }, tseslint.configs.recommended, {
  languageOptions: { parserOptions: { tsconfigRootDir: import.meta.dirname } },
});
