import { addressIn } from './pastes';

test.each([
  ['Eve F < eve@uni.example >;', 'eve@uni.example'],
  ['550 5.1.1 <eve@uni.example>: no such user', '<eve@uni.example>:'],
  ['eve@uni', undefined],
  ['@uni.example', undefined],
  ['*@uni.example', undefined],
])('the address in %j is %j', (paste, word) => {
  expect(addressIn(paste)).toBe(word);
});
