-- Posts the lines of a file in turn, and counts the answers that hold a token. A line is a form, then perhaps a tab and a DPoP proof.
local requests, sent, threads = {}, 0, {}
tokens, others = 0, 0

function setup(thread)
  table.insert(threads, thread)
end

function init(args)
  for line in io.lines(args[1]) do
    local form, proof = line:match("^([^\t]*)\t?(.*)$")
    local headers = { ["Content-Type"] = "application/x-www-form-urlencoded", DPoP = proof ~= "" and proof or nil }
    table.insert(requests, wrk.format("POST", nil, headers, form))
  end
end

function request()
  sent = sent % #requests + 1
  return requests[sent]
end

function response(status, _, body)
  if status == 200 and body:find('"access_token":"ey', 1, true) then tokens = tokens + 1 else others = others + 1 end
end

function done(summary, latency)
  local errors = summary.errors.connect + summary.errors.read + summary.errors.write + summary.errors.timeout
  print(string.format("RESULT %d %d %d %d", threads[1]:get("tokens"), threads[1]:get("others") + errors, summary.duration, latency:percentile(99)))
end
