-- Runs one call of a hook, in a world that holds only Lua 5.1's pure functions, log and http.
-- Everything leaves through `emit`, as strings, and no hook can reach that.
local call, emit = ...

local MOST_OUTPUT = 256 * 1024
-- The hook may change the libraries that it shares with this file.
local byte, concat, find, format, gsub, unpack =
  string.byte, table.concat, string.find, string.format, string.gsub, table.unpack

local output = 0
local function send(...)
  local fields = { ... }
  for index = 1, select('#', ...) do
    local text = tostring(fields[index])
    output = output + #text + 1
    fields[index] = gsub(text, '[^ -$&-~]', function(char) return format('%%%02x', byte(char)) end)
  end
  if output > MOST_OUTPUT then error('the sandbox has no room for more than 256 KiB of output', 0) end
  emit(concat(fields, '\t'))
end

-- A hook may catch its own errors, but must not decide on one that the real server might not raise.
local LACKING = {
  'the sandbox has no ', 'not enough memory', 'attempt to call a nil value',
  "attempt to index a nil value %(global", 'has no integer representation', 'stack overflow',
}
local lack
local function notice(problem)
  for _, sign in ipairs(LACKING) do
    if type(problem) == 'string' and find(problem, sign) then lack = lack or problem end
  end
  return problem
end
local function watched(ok, ...)
  if not ok then notice((...)) end
  return ok, ...
end

local function only(name, fields)
  return setmetatable(fields, {
    __index = function(_, key) error(format('the sandbox has no %s.%s', name, tostring(key)), 2) end,
  })
end

local function keep(library, names)
  for key in pairs(library) do
    if not find(' ' .. names .. ' ', ' ' .. key .. ' ', 1, true) then library[key] = nil end
  end
  return library
end

local function logger(tag)
  return function(...)
    local words = { ... }
    for index = 1, select('#', ...) do words[index] = tostring(words[index]) end
    if tag then send('log', tag .. concat(words, ' ')) end
  end
end

local resume = coroutine.resume
local world = {
  assert = assert, error = error, getmetatable = getmetatable, ipairs = ipairs, next = next,
  pairs = pairs, rawequal = rawequal, rawget = rawget, rawset = rawset, select = select,
  setmetatable = setmetatable, tonumber = tonumber, tostring = tostring, type = type,
  unpack = unpack,
  pcall = function(...) return watched(pcall(...)) end,
  xpcall = function(work, handler)
    return watched(xpcall(work, function(problem) return handler(notice(problem)) end))
  end,
  string = keep(string, 'byte char find format gmatch gsub len lower match rep reverse sub upper'),
  table = keep(table, 'concat insert remove sort'),
  math = keep(math, 'abs ceil cos exp floor fmod huge log max min modf pi random sin sqrt tan'),
  coroutine = keep(coroutine, 'create running status wrap yield'),
  log = only('log', {
    state = logger(''), chat = logger(''),
    crit = logger('CRIT: '), error = logger('ERROR: '), warn = logger('WARNING: '),
    info = logger(), debug = logger(), deepdebug = logger(),
  }),
  http = only('http', {
    post = function(host, path, mediaType, body)
      if type(host) ~= 'string' or type(path) ~= 'string' or type(body) ~= 'string' then
        error('http.post takes a host, a path, a type and a body', 2)
      end
      send('post', host, path, mediaType, body)
      return '200', 'OK', {}, ''
    end,
  }),
}
world._G = world
world.loadstring = function(source, name) return load(source, name, 't', world) end
coroutine.resume = function(...) return watched(resume(...)) end
table.getn = function(list) return #list end
math.pow = function(base, power) return base ^ power end

-- A file is compiled only when it is called, so a hook that is not chained to does no harm.
local function hook(file)
  return function(...)
    if not file then return end
    send('run', file.path)
    local chunk, problem = load(file.source, '@' .. file.path, 't', world)
    if not chunk then
      lack = lack or problem
      error(problem, 0)
    end
    return chunk(...)
  end
end

local function run()
  local arguments = { only('repo', { name = call.repository }), unpack(call.arguments) }
  local allowed, reason
  if call.chained then
    allowed, reason = hook(call.global)(hook(call.own), unpack(arguments))
  else
    allowed, reason = hook(call.global or call.own)(unpack(arguments))
  end
  if lack then error(lack, 0) end
  if call.name == 'post-receive' then return end
  if allowed == nil and reason ~= nil then
    error(format('it returned nil and "%s". To refuse, return false.', tostring(reason)), 0)
  end
  reason = reason or 'It gave no reason.'
  if call.name ~= 'multimail' then return allowed == false and send('refusal', reason) end
  if allowed == false then error(reason, 0) end
  for ref, change in pairs(arguments[2]) do send('update', ref, change.oldsha, change.newsha) end
  for key, value in pairs(arguments[3]) do send('setting', key, value) end
end

local ok, problem = pcall(run)
if not ok then
  output = 0
  send('error', lack or problem)
end
