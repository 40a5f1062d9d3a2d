-- Hands the HTML's classes to the functions of the same names in report.typ.

local STYLED = {}
for name in ([[sheet masthead kind subtitle notice advice facts fact label value detail topic
  status caveats contents lead-in note warning caption table-caption table-block
  title-page institute approval work subject scope authors town]]):gmatch("%S+") do
  STYLED[name] = true
end

local function quoted(text)
  return '"' .. text:gsub('[\\"]', "\\%0"):gsub("%c", " ") .. '"'
end

-- Text goes in as strings, never as markup, so nothing in it can be taken for a command.
local function as_strings(inlines)
  local result, words = pandoc.Inlines({}), {}
  local function flush()
    if #words > 0 then
      result:insert(pandoc.RawInline("typst", "#" .. quoted(table.concat(words)) .. ";"))
      words = {}
    end
  end
  for _, inline in ipairs(inlines) do
    if inline.t == "Str" then
      words[#words + 1] = inline.text
    elseif inline.t == "Space" or inline.t == "SoftBreak" then
      words[#words + 1] = " "
    else
      flush()
      result:insert(inline)
    end
  end
  flush()
  return result
end

local function raw(text)
  return pandoc.RawBlock("typst", text)
end

-- The call of a function that takes a figure's number, its picture at any scale, and its caption.
local function figure(div, call)
  if div.classes[1] ~= "figure-block" then
    return nil
  end
  local picture = "none"
  local rest = div.content:walk({
    Image = function(image)
      local width = (image.attributes.style or ""):match("width: *(%d+%%)") or "100%"
      local alt = quoted(pandoc.utils.stringify(image.caption))
      picture = ("image(%s, width: factor * %s, alt: %s)"):format(quoted(image.src), width, alt)
      return {}
    end,
  })
  local number = math.tointeger(tonumber(div.attributes.number or "")) or 0
  return { raw(("#%s(%d, factor => %s)["):format(call, number, picture)), pandoc.Div(rest), raw("]") }
end

local function entries(list)
  local blocks = pandoc.Blocks({})
  list:walk({
    Link = function(link)
      blocks:insert(raw(("#the-entry(%s, %s)"):format(quoted(link.target:sub(2)), quoted(pandoc.utils.stringify(link)))))
    end,
  })
  return blocks
end

local function arranged(div)
  if div.classes[1] == "sheet" then
    return div:walk({ Div = function(inner) return figure(inner, "the-sheet-figure") end })
  elseif div.classes[1] == "contents" then
    return div:walk({ BulletList = entries })
  end
end

local function styled(div)
  if div.classes[1] == "imprint" then
    return {} -- it stands at the foot of every page, or with gost in the annex
  end
  local name = div.classes[1]
  if not STYLED[name] then
    return div.content
  end
  local option = div.classes[2] and ("(" .. quoted(div.classes[2]) .. ")") or ""
  local blocks = pandoc.Blocks({ pandoc.RawBlock("typst", "#the-" .. name .. option .. "[") })
  blocks:extend(div.content)
  blocks:insert(pandoc.RawBlock("typst", "]"))
  return blocks
end

return {
  { Div = arranged },
  { Div = function(div) return figure(div, "the-figure") end },
  { Inlines = as_strings, Div = styled },
}
