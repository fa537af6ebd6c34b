<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
 "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<node>
  <!--
    One display, at /io/lcdbus1/NAME under the bus name io.lcdbus1. The ObjectManager at
    /io/lcdbus1 lists the displays.

    A reply means that the call is accepted; Flush waits for the glass. A refused call changes
    nothing, and its message names the value at fault and what would be accepted. The errors are
    the standard InvalidArgs, AccessDenied, LimitsExceeded and NotSupported, and
    io.lcdbus1.Error.UnknownRegion, .UnknownPage and .Unresponsive.

    Regions, glyphs, pages and messages belong to the caller's user id, and outlast its
    connection unless they are bound. Each user may have 256 regions, 256 glyphs, 32 pages and
    32 messages. A name has 1 to 64 bytes, and a text up to 4096.

    In an a{sv} of options, an integer may be of any integer type, and an unknown key is
    InvalidArgs. Defaults are given first.
  -->
  <interface name="io.lcdbus1.Display">
    <!--
      Replaces the content of a region; "" empties it. The regions screen (which wraps), line0,
      line1, ... are always there, and shared by all users.

      Text is plain Unicode. \n and \r\n break a line, a tab is a space, and terminal escape
      sequences and other control characters are dropped.
    -->
    <method name="SetText">
      <arg name="region" type="s" direction="in"/>
      <arg name="text" type="s" direction="in"/>
    </method>

    <!--
      As SetText, with options that last as long as this text does. The first five are those of
      DefineRegion, and by default the region's own.

        align, overflow, scroll-ms, blink, ttl-ms
        cursor     s  off, underline, block
        cursor-at  u  0. The grapheme that the cursor is on; it may be just past the last one.
    -->
    <method name="SetTextWithOptions">
      <arg name="region" type="s" direction="in"/>
      <arg name="text" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
    </method>

    <!-- Sets the text of several regions in one frame, all or none, in the order given. -->
    <method name="SetTexts">
      <arg name="texts" type="a{ss}" direction="in"/>
    </method>

    <!--
      Makes a region, or changes one of the caller's own and keeps its content. Column and row
      count from 0. An empty region is transparent; one with content covers its whole rectangle.

        align     s  left, center, right
        overflow  s  clip, wrap, scroll, ellipsis
        layer     i  0. The higher layer is on top; among equals, the region written last.
        ttl-ms    u  0 for never. Content that is not written again in this time disappears.
        bound     b  false. If true, the region goes when the caller's connection ends.
        page      s  main; another page; or * for every page
        blink     b  false
        invert    b  false. Dot modules only.
        font      s  "" for the display's own, or one of the property Fonts
        unit      s  cells; or dots on a dot module. It applies to the four numbers.
        scroll-ms u  300; at least 50. The time of one step of scrolling.
        frame     b  false. If true, a bar or graph shows its whole extent: an outline on a dot
                     module, and a track on a character module.
    -->
    <method name="DefineRegion">
      <arg name="name" type="s" direction="in"/>
      <arg name="column" type="u" direction="in"/>
      <arg name="row" type="u" direction="in"/>
      <arg name="columns" type="u" direction="in"/>
      <arg name="rows" type="u" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
    </method>

    <!-- Removes one of the caller's regions; root may remove any user's. Built-in and configured ones stay. -->
    <method name="RemoveRegion">
      <arg name="name" type="s" direction="in"/>
    </method>

    <!--
      Every region by name, with each option of DefineRegion (integers as x) and with:

        column, row, columns, rows  u  as defined
        width, height               u  in dots, on a character module too
        owner                       u  the user id; absent for a shared region
        content                     s  empty, text, image, bar or graph
    -->
    <method name="ListRegions">
      <arg name="regions" type="a{sa{sv}}" direction="out"/>
    </method>

    <!--
      Empties the shared regions and the caller's own; for root, everyone's. A region that has a
      text in the configuration returns to that.
    -->
    <method name="Clear"/>

    <!--
      Gives one character a shape in all text that the caller's user writes. The top row comes
      first, and bit (width - 1) is leftmost. A character module takes up to 5x8 dots. A dot
      module takes up to 16x32, gives a wide glyph several cells, and shrinks one that is taller
      than the font.
    -->
    <method name="DefineGlyph">
      <arg name="character" type="s" direction="in"/>
      <arg name="width" type="u" direction="in"/>
      <arg name="rows" type="aq" direction="in"/>
    </method>

    <!-- Gives a character its usual shape again. -->
    <method name="RemoveGlyph">
      <arg name="character" type="s" direction="in"/>
    </method>

    <!--
      Puts an image in the top left of a region, which it must fit. Rows are padded to whole
      bytes, the high bit is leftmost, and 1 is a driven dot, as in PBM P4. On a character module
      each cell is 5x8 dots, and more than eight different cells are NotSupported.
    -->
    <method name="SetImage">
      <arg name="region" type="s" direction="in"/>
      <arg name="width" type="u" direction="in"/>
      <arg name="height" type="u" direction="in"/>
      <arg name="bits" type="ay" direction="in"/>
    </method>

    <!--
      Fills a fraction of a region, to the nearest dot: from the left, or from the bottom if it
      has more rows than columns. A value outside 0 to 1 is clamped, and NaN is refused.
    -->
    <method name="SetBar">
      <arg name="region" type="s" direction="in"/>
      <arg name="fraction" type="d" direction="in"/>
    </method>

    <!--
      Draws up to 1024 values as for SetBar, with the last on the right: one to a column of dots,
      or one to a cell on a character module. No values empty the region.
    -->
    <method name="SetGraph">
      <arg name="region" type="s" direction="in"/>
      <arg name="values" type="ad" direction="in"/>
    </method>

    <!--
      Covers the display with wrapped, centred text, wakes the backlight, and afterwards gives the
      display back as it was. The time runs only while the message shows; 0 is until it is closed.
      Text that is too long for the glass pages through.

        priority  i  0. A higher one goes first, and equals queue.
        blink     b  false
        tag       s  "" for none. It replaces the same user's message with that tag, and takes
                     over its place and id, with a fresh time.
    -->
    <method name="ShowMessage">
      <arg name="text" type="s" direction="in"/>
      <arg name="milliseconds" type="u" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="id" type="u" direction="out"/>
    </method>

    <!--
      Closes one of the caller's messages; root may close any. Id 0 is the one that shows. A
      message that has ended already is no error.
    -->
    <method name="CloseMessage">
      <arg name="id" type="u" direction="in"/>
    </method>

    <!--
      Makes a page, or changes one of the caller's own. The pages that have content and, among
      those, the highest priority take turns. Any user may put regions on any page.

        priority  i  0
        dwell-ms  u  5000; at least 100. The length of each turn.
        bound     b  false. If true, the page goes when the caller's connection ends.
    -->
    <method name="DefinePage">
      <arg name="name" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
    </method>

    <!--
      Removes one of the caller's pages; root may remove any user's. Its regions stay, unseen until
      it is defined again.
    -->
    <method name="RemovePage">
      <arg name="name" type="s" direction="in"/>
    </method>

    <!-- Jumps to a page of any priority, and holds it for its dwell time. -->
    <method name="ShowPage">
      <arg name="name" type="s" direction="in"/>
    </method>

    <!--
      Goes forward through the pages that have content, or back for negative steps, whatever their
      priority, and holds the one that it reaches for its dwell time.
    -->
    <method name="TurnPage">
      <arg name="steps" type="i" direction="in"/>
    </method>

    <!--
      Every page by name, with each option of DefinePage (integers as x) and with:

        owner     u  the user id; absent for main and the pages of the configuration
        position  u  its place in the order of turns, from 0
        filled    b  some region on it has content
        current   b  it has its turn
    -->
    <method name="ListPages">
      <arg name="pages" type="a{sa{sv}}" direction="out"/>
    </method>

    <!-- Returns once all that was accepted before it is on the glass, or fails with Unresponsive. -->
    <method name="Flush"/>

    <!--
      The current frame, in the format of SetImage. ROM characters are drawn in a look-alike font.
      A character module has 5x8 dots to a cell, with no gaps.
    -->
    <method name="Screenshot">
      <arg name="width" type="u" direction="out"/>
      <arg name="height" type="u" direction="out"/>
      <arg name="bits" type="ay" direction="out"/>
    </method>

    <!--
      Something happened to a key of the configuration: press, release or long for a button, and
      left or right for each detent of an encoder. The press that wakes the backlight is not sent.
    -->
    <signal name="Key">
      <arg name="key" type="s"/>
      <arg name="event" type="s"/>
    </signal>

    <!-- The module's name in the catalogue. -->
    <property name="Module" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- Its controller chip. -->
    <property name="Controller" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- The configured ROM of a character module; "" on a dot module. -->
    <property name="Rom" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- Characters across, in the display's font. -->
    <property name="Columns" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- Characters down, in the display's font. -->
    <property name="Rows" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- Dots across; 0 on a character module. -->
    <property name="Width" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- Dots down; 0 on a character module. -->
    <property name="Height" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!--
      Those that apply of: dots (a dot module), negative (a driven dot is light), backlight,
      dimming (it has levels between off and on), contrast, keys.
    -->
    <property name="Features" type="as" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!--
      What the option font takes. On a character module, big draws digits, colon, point, comma and
      minus over two rows, or over four where the region has them. On a dot module it is the
      largest font in which the text fits, and the others are named after their cell in dots.
    -->
    <property name="Fonts" type="as" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- How the controller is waited for: busy-flag or timed. -->
    <property name="Waiting" type="s" access="read"/>

    <!-- ok; unresponsive; or unverified where the panel is only written, and not read. -->
    <property name="State" type="s" access="read"/>

    <!--
      The text on each row, after transliteration, padded to Columns. A wide character counts as
      two, and right-to-left text is in the order in which it is read.
    -->
    <property name="Lines" type="as" access="read"/>

    <!-- The page that has its turn. -->
    <property name="Page" type="s" access="read"/>

    <!-- Grows whenever the picture changes, so its signal says when to call Screenshot. -->
    <property name="Frame" type="t" access="read"/>

    <!--
      From 0 to 100; with no dimming, any level above 0 is on. It is the level while awake, and
      setting it wakes the backlight. Setting is NotSupported without the feature.
    -->
    <property name="Backlight" type="u" access="readwrite"/>

    <!-- From 0 to 100. Setting is NotSupported without the feature. -->
    <property name="Contrast" type="u" access="readwrite"/>

    <!-- False switches the display and its backlight off. The content is kept. -->
    <property name="Power" type="b" access="readwrite"/>

    <!--
      Counts since the daemon started: frames, bytes, busy-polls, refreshes, outages, repairs, and
      repairs by cause: repairs-out-of-step, -lost-power, -stuck-busy, -bus-error, -text-ram,
      -glyph-ram and -dot-ram.
    -->
    <property name="Statistics" type="a{st}" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>
  </interface>
</node>
