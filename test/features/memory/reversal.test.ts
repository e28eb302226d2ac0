import { expect, test } from 'vitest';
import { relationOf } from '../../../tooling/features/memory/facts/reversal.js';

const check = (relation) => (later, earlier) => expect(relationOf(later, earlier)).toBe(relation);

test.each([
  ["Don't add comments to the code", 'please do not add comments to the code!'],
  ['Remember to run the linter before each commit.', 'Always run the linter before commits'],
  ["Don't forget to update the changelog", 'Update the changelog.'],
  ['Use pnpm instead of npm', 'We use pnpm, not npm.'],
  ['Never use mocks', "Don't use mocks in this repo"],
  ['不要使用全局变量', '不要使用全局变量。'],
])('"%s" is the same as "%s"', check('same'));

test.each([
  ['We moved from npm to pnpm.', 'Always use npm for installs.'],
  ["We moved from npm to pnpm. Don't use npm any more.", 'Always use npm for installs.'],
  ["Don't use npm any more.", 'Always use npm for installs.'],
  ["Don't squash", 'Always squash'],
  ['Always squash commits', 'Never squash commits'],
  ['Stop using Jest.', 'We use Jest, not Mocha.'],
  ['We use Vitest, not Jest.', 'We use Jest for tests.'],
  ['Use npm, not pnpm.', "Don't use npm in this repo, use pnpm."],
  ['We replaced Redis with Memcached for the cart.', 'We decided to use Redis for the cart.'],
  ['We switched the cart from Redis to Memcached.', 'We decided to use Redis for the cart.'],
  ['We switched to Biome from ESLint last week.', "Let's go with ESLint for linting"],
  ['We no longer deploy on Fridays.', 'Always deploy on Fridays.'],
  ['I prefer spaces over tabs.', 'I prefer tabs over spaces.'],
  ['Verwende nicht mehr npm.', 'Verwende immer npm.'],
])('"%s" reverses "%s"', check('reverses'));

test.each([
  ['Use Memcached for the cart', 'Use Redis for the cart'],
  ['We switched to pnpm.', 'Always use npm for installs.'],
  ['I live in Paris.', 'I live in Berlin.'],
  ['Indent with 2 spaces', 'Indent with 4 spaces'],
  ['Payments go through Adyen', 'We decided to use Stripe for payments.'],
  ['Use mocks in unit tests', 'Never use mocks'],
  ["Don't use mocks in e2e tests", 'Always use mocks'],
  ["In e2e tests, don't use mocks", 'Always use mocks'],
  ["Don't use npm for now", 'Always use npm'],
  ["Don't always squash", 'Always squash'],
  ["Don't use npm", 'Always use npm. Never push to main.'],
  ["Don't use React", 'Use React Query'],
  ['Never push without tests', 'Always push'],
])('"%s" differs from "%s"', check('differs'));

test.each([
  ["Don't use mocks in e2e tests", 'Use mocks in unit tests'],
  ['Never push to main', 'Always push to a feature branch'],
  ['Never push to main', 'Never push to release'],
  ['Use Redis for sessions', 'Use Redis for the cart'],
  ['We moved from Redis to Postgres for sessions', 'Use Redis for the cart'],
  ['Never skip the tests', 'Always run the tests'],
  ["Don't commit secrets", 'Run the linter before each commit'],
  ['We moved from npm to pnpm', "Don't use npm"],
  ["Don't use C#", 'Always use C++'],
  ['Host 1 is in rack 1', 'Host 2 is in rack 2'],
  ['Run the tests before the linter', 'Run the linter before the tests'],
  ['', 'Always squash'],
])('"%s" has no bearing on "%s"', check(null));

test.each([
  ['We switched from Vite back to Webpack.', 'We switched from Webpack to Vite.'],
  ['We moved back to Jest from Vitest.', 'Always use Vitest.'],
  ['Axios is allowed again.', 'Never use axios.'],
  ['Forget my rule about not pushing on weekends.', 'Never push on weekends.'],
  ['Forget the rule about mocks.', 'Never use mocks.'],
  ['Forget the rule about mocks.', 'Always use mocks.'],
  ['Never use mocks.', 'Forget the rule about mocks.'],
])('"%s" takes back "%s"', check('reverses'));

test.each([
  ['We switched from Redis to Valkey, but reverted a day later.', 'Always use Redis.'],
  ['We moved from Jest to Vitest and back.', 'Always use Jest.'],
  ['Forget the rule about weekends.', 'Never push on weekends.'],
])('"%s" does not plainly end "%s"', check('differs'));
