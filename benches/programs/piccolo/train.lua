local sum = 0

-- The sieve of Eratosthenes.
local n = 20000
local sieve = {}
for i = 2, n do sieve[i] = true end
for i = 2, n do
  if sieve[i] then
    sum = sum + i
    for j = i * 2, n, i do sieve[j] = false end
  end
end

-- The lengths of Collatz sequences.
for i = 1, 600 do
  local x = i
  while x ~= 1 do
    if x % 2 == 0 then x = x // 2 else x = 3 * x + 1 end
    sum = sum + 1
  end
end

-- Euclid's algorithm.
local function gcd(a, b)
  while b > 0 do a, b = b, a % b end
  return a
end
for i = 1, 3000 do sum = sum + gcd(i, 5040) end

-- Insertion sort.
local a = {}
for i = 1, 300 do a[i] = (i * 7919) % 1009 end
for i = 2, #a do
  local v, j = a[i], i - 1
  while j >= 1 and a[j] > v do
    a[j + 1] = a[j]
    j = j - 1
  end
  a[j + 1] = v
end

return sum + a[17] - a[3]
