local sum = 0

-- Quicksort, of numbers from a linear congruential generator.
local function sort(a, lo, hi)
  if lo >= hi then return end
  local p = a[(lo + hi) // 2]
  local i = lo
  local j = hi
  while i <= j do
    while a[i] < p do i = i + 1 end
    while a[j] > p do j = j - 1 end
    if i <= j then
      local t = a[i]
      a[i] = a[j]
      a[j] = t
      i = i + 1
      j = j - 1
    end
  end
  sort(a, lo, j)
  sort(a, i, hi)
end
local a, x = {}, 42
for i = 1, 4000 do
  x = (x * 1103515245 + 12345) % 2147483648
  a[i] = x % 100000
end
sort(a, 1, #a)
for i = 1, #a do sum = (sum * 31 + a[i]) % 1000000007 end

-- The longest common subsequence of two sequences that are drawn from those numbers.
local prev = {}
for j = 0, 150 do prev[j] = 0 end
for i = 1, 150 do
  local row = {}
  row[0] = 0
  for j = 1, 150 do
    if a[i * 7] % 4 == a[j * 11] % 4 then
      row[j] = prev[j - 1] + 1
    elseif prev[j] > row[j - 1] then
      row[j] = prev[j]
    else
      row[j] = row[j - 1]
    end
  end
  prev = row
end

return sum + prev[150]
