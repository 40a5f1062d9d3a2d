-- Gives each of the HTML's classes its Word style, and makes the contents and numbers into fields.

local STYLES = {
  kind = "Report Kind", subtitle = "Subtitle", notice = "Notice", warning = "Notice",
  advice = "Advice", label = "Fact Label", value = "Fact Value", detail = "Fact Detail",
  topic = "Topic", status = "Body Text", note = "Note", caption = "Caption",
  ["table-caption"] = "Table Caption", ["lead-in"] = "Lead In",
  institute = "Institute", approval = "Approval", work = "Work Kind", subject = "Work Subject",
  scope = "Work Scope", authors = "Authors", town = "Town",
}
local LEVELS = { good = " Good", caution = " Caution", danger = " Danger", unknown = " Unknown" }
-- In millimetres: the text's width and height, a line, and what a sheet needs besides its lines.
local WIDTH, HEIGHT, LINE, SHEET_FRAME = 170, 256, 4.3, 60
-- Word has no floating figures, so a taller one would often leave much of a page empty.
local TALLEST = 140
local CHARACTERS_TO_A_LINE = 100

local gost = false

local function escaped(text)
  return (text:gsub("[<>&\"]", { ["<"] = "&lt;", [">"] = "&gt;", ["&"] = "&amp;", ['"'] = "&quot;" }):gsub("%c", " "))
end

local function xml(text)
  return pandoc.RawInline("openxml", text)
end

local function mark(kind, extra)
  return ('<w:r><w:fldChar w:fldCharType="%s"%s/></w:r>'):format(kind, extra or "")
end

-- Word works out a `dirty` field when it opens the file.
local function field_start(instruction, dirty)
  return mark("begin", dirty and ' w:dirty="true"')
    .. '<w:r><w:instrText xml:space="preserve"> ' .. escaped(instruction) .. " </w:instrText></w:r>"
    .. mark("separate")
end

local function styled(name, blocks)
  local paragraphs = pandoc.Blocks(blocks):walk({ Plain = function(plain) return pandoc.Para(plain.content) end })
  return pandoc.Div(paragraphs, { ["custom-style"] = name })
end

-- A bookmark that a field names may hold no hyphen.
local function bookmark(identifier)
  return (identifier:gsub("%W", "_"))
end

local function number(span)
  if span.classes[1] == "number" then
    local counter = span.classes[2] == "Table" and "Table" or "Figure"
    local field = { xml(field_start("SEQ " .. counter .. " \\* ARABIC")), pandoc.Span(span.content), xml(mark("end")) }
    return pandoc.Span(field, { id = bookmark(span.identifier) })
  end
end

local function citation(link)
  if link.classes[1] == "cited" then
    local instruction = "REF " .. bookmark(link.target:sub(2)) .. " \\h \\* MERGEFORMAT"
    return { xml(field_start(instruction)), pandoc.Span(link.content), xml(mark("end")) }
  end
end

local function height_of(image)
  return (tonumber(image.attributes.tall) or 100) * WIDTH / 100
end

local function sized(image, factor)
  local share = tonumber((image.attributes.style or ""):match("width: *(%d+)%%")) or 100
  image.attributes.width = ("%.1fmm"):format(factor * share * WIDTH / 100)
  return image
end

-- Only the figures that were drawn for this report are read.
local function loaded(image)
  local kind = image.src:match("^figure%-%d+%.(%l+)$")
  local file = (kind == "png" or kind == "jpeg") and io.open(image.src, "rb")
  if not file then
    return image.caption
  end
  pandoc.mediabag.insert(image.src, "image/" .. kind, file:read("a"))
  file:close()
  return sized(image, math.min(1, TALLEST / height_of(image)))
end

-- Word cannot shrink a page, so the figure gives up the room that a sheet's text needs.
local function fitted(sheet)
  local lines = 0
  local function count(block)
    lines = lines + math.ceil(utf8.len(pandoc.utils.stringify(block)) / CHARACTERS_TO_A_LINE)
  end
  sheet:walk({ traverse = "topdown", Plain = count, Para = count, Div = function(div)
    if div.classes[1] == "facts" or div.classes[1] == "masthead" then return div, false end
  end })
  return sheet:walk({
    Image = function(image)
      return sized(image, math.max(0.6, math.min(1, (HEIGHT - SHEET_FRAME - LINE * lines) / height_of(image))))
    end,
  })
end

-- The entries' pages are filled in afterwards, and Word works them out afresh on opening.
local function contents(list)
  local links, blocks = {}, pandoc.Blocks({})
  list:walk({ Link = function(link) links[#links + 1] = link end })
  for position, link in ipairs(links) do
    local page = ('<w:r><w:tab/></w:r><w:fldSimple w:instr="PAGEREF %s \\h"><w:r><w:t/></w:r></w:fldSimple>')
    local line = pandoc.Inlines({ link, xml(page:format(escaped(link.target:sub(2)))) })
    if position == 1 then line:insert(1, xml(field_start('TOC \\o "1-1" \\h \\z \\u', true))) end
    if position == #links then line:insert(xml(mark("end"))) end
    blocks:insert(styled("TOC1", { pandoc.Para(line) }))
  end
  return blocks
end

local function facts(div)
  local cells, columns = {}, {}
  for position, fact in ipairs(div.content) do
    local level = fact.classes and LEVELS[fact.classes[2]] or ""
    cells[position] = pandoc.Cell(pandoc.Blocks({ fact }):walk({
      Div = function(inner)
        if inner.classes[1] == "value" then return styled("Fact Value" .. level, inner.content) end
      end,
    }))
    columns[position] = { pandoc.AlignDefault, 1 / #div.content }
  end
  local body = { attr = {}, body = { pandoc.Row(cells) }, head = {}, row_head_columns = 0 }
  local style = { ["custom-style"] = "Facts" }
  return pandoc.Table({ long = {} }, columns, pandoc.TableHead(), { body }, pandoc.TableFoot(), style)
end

-- A short table stays on one page, and a long one keeps at least two rows under its header.
-- A `noted` one keeps its last row with the note.
local function styled_table(grid, short, noted)
  if grid.attributes["custom-style"] then
    return nil
  end
  local function restyle(row, name)
    for _, cell in ipairs(row.cells) do
      cell.contents = { styled(name, #cell.contents > 0 and cell.contents or { pandoc.Para({ xml("") }) }) }
    end
  end
  for _, row in ipairs(grid.head.rows) do restyle(row, "Table Heading") end
  for _, body in ipairs(grid.bodies) do
    for position, row in ipairs(body.body) do
      local kept = position < #body.body and (short or position < 2 or position == #body.body - 1)
      kept = kept or (noted and position == #body.body)
      restyle(row, kept and "Table Text Kept" or "Table Text")
    end
  end
  grid.attributes["custom-style"] = "Table"
  return grid
end

local function arranged(div)
  local name = div.classes[1]
  if name == "sheet" and not gost then
    return fitted(div)
  elseif name == "contents" then
    return div:walk({ BulletList = contents })
  elseif name == "table-block" then
    local noted = #div.content > 0 and div.content[#div.content].t == "Div"
    if noted and gost then
      div.content[#div.content] = styled("Table Note", div.content[#div.content].content)
    end
    return div:walk({ Table = function(grid) return styled_table(grid, div.classes[2] == "short", noted) end })
  elseif name == "figure-block" then
    return div:walk({ Para = function(picture) return styled("Figure", { picture }) end })
  elseif name == "caveats" then
    return div:walk({ Plain = function(item) return styled("Caveat", { item }) end })
  elseif name == "equation" then
    return styled("Equation", div.content)
  elseif name == "imprint" then
    return {} -- it stands at the foot of every page, or with gost in the annex
  end
end

local function heading(header, titled)
  if header.level > 1 then
    header.level = header.level - 1
    return header
  end
  local title = pandoc.Span(header.content, { id = header.identifier })
  return styled(titled and "Stock Title" or "Title", { pandoc.Para({ title }) })
end

-- The first title is the document's. Each sheet starts a page, and but for gost has it to itself.
local function paged(document)
  local titled = false
  local blocks, after_sheet = pandoc.Blocks({}), false
  local headed = document.blocks:walk({
    Header = function(header)
      local was_titled = titled
      titled = titled or header.level == 1
      return heading(header, was_titled)
    end,
  })
  for position, block in ipairs(headed) do
    local is_sheet = block.t == "Div" and block.classes[1] == "sheet"
    if position > 1 and (is_sheet or after_sheet) then
      blocks:insert(pandoc.RawBlock("openxml", '<w:p><w:pPr><w:pStyle w:val="NewPage"/></w:pPr></w:p>'))
    end
    blocks:insert(block)
    after_sheet = is_sheet and not gost
  end
  return pandoc.Pandoc(blocks, { lang = document.meta.lang })
end

return {
  { Meta = function(meta) gost = meta.style == "gost" end },
  { Span = number, Link = citation, Image = loaded },
  { Div = arranged },
  { Div = function(div) if div.classes[1] == "facts" then return facts(div) end end },
  {
    Table = styled_table,
    Div = function(div) if STYLES[div.classes[1]] then return styled(STYLES[div.classes[1]], div.content) end end,
  },
  { Pandoc = paged },
}
