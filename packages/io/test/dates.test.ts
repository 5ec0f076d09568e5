import { dateReadings } from '@facloc/io';
import { expect, it } from 'vitest';

const meanings = (text: string): string[] | undefined =>
  dateReadings(text)?.map(({ seconds }) => new Date(1000 * seconds).toISOString());

it.each([
  '2024/03/31 14:05',
  '2024.3.31 14:05:00',
  '2024-03-31 2:05 PM',
  '2024-03-31 16:05:00 +0200',
  '2024-03-31 14:05:00+00',
  '31/03/2024 14:05',
  '31.03.2024, 14:05',
  '31. 3. 2024 14:05',
  '31-03-2024 14:05:00,000',
  '3/31/2024 2:05:00\u202fp.m.',
  '3/31/24 14:05',
  '31 March 2024 14:05',
  '31-MAR-24 14:05',
  '31MAR2024:14:05:00',
  'March 31st, 2024 at 2:05pm',
  'Sun, 31 Mar 2024 14:05:00 GMT',
  'Sunday, March 31, 2024 2:05 PM',
  'Sun Mar 31 14:05:00 +0000 2024',
  'Sun Mar 31 2024 16:05:00 GMT+0200 (Central European Summer Time)',
  '31/Mar/2024:07:05:00 -0700',
  '2024年3月31日 14:05',
  '20240331_140500',
])('%s has one meaning', (text) => {
  expect(meanings(text)).toEqual(['2024-03-31T14:05:00.000Z']);
});

it('12 AM is midnight, and 12 PM is noon', () => {
  expect(meanings('Mar 1, 2024 12 AM')).toEqual(['2024-03-01T00:00:00.000Z']);
  expect(meanings('Mar 1, 2024 12:30 PM')).toEqual(['2024-03-01T12:30:00.000Z']);
});

it('short years have more', () => {
  expect(meanings('01/02/69')?.map((date) => date.slice(0, 10))).toEqual([
    '1969-02-01',
    '1969-01-02',
  ]);
  expect(meanings('01/02/03')).toHaveLength(3);
});

it.each(['30 Feb 2024', '13/13/2024', '2024-03-31 13:05 PM', '0/1/2024'])(
  '%s does not exist',
  (text) => {
    expect(meanings(text)).toEqual([]);
  },
);

it.each(['20240331', '14:05', '31 Foo 2024', '2024-03-31 14:05 CET', '1.5'])(
  '%s is no date',
  (text) => {
    expect(meanings(text)).toBeUndefined();
  },
);
