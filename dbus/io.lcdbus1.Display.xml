<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
 "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<node>
  <!--
    One display, at /io/lcdbus1/NAME under the bus name io.lcdbus1. The ObjectManager at
    /io/lcdbus1 lists the displays.

    A reply means that the call is accepted; Flush waits until it shows. A refused call changes
    nothing, and its message names the value at fault and what would be accepted. The errors are
    the standard InvalidArgs, AccessDenied, LimitsExceeded and NotSupported, and
    io.lcdbus1.Error.UnknownRegion, .UnknownPage, .UnknownMenuItem and .Unresponsive.

    Regions, glyphs, pages, messages and menu items belong to the caller's user id, and outlast its
    connection unless they are bound. Each user may have 256 regions, 256 glyphs, 32 pages,
    32 messages and 512 menu items. A name has 1 to 64 bytes, and a text up to 4096.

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
        cursor     s  off, underline, block, blinking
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

        align     s  left, center, right; or split, which puts what follows the first tab of a line
                     at the right edge. The left part gives way, by overflow. Or columns, which
                     starts what follows the nth tab in column n, and clips it at the next part.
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
        stretch   b  false. If true, a graph spreads its values over the whole width, as columns.
        whole-figures
                  b  false. If true, a text that waits to scroll ends in an ellipsis before a
                     figure, such as 12/3 or 192.168.1.20, that the edge would cut.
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
      Text that is too long for the display pages through.

        priority  i  0. A higher one goes first, and equals queue.
        blink     b  false
        tag       s  "" for none. It replaces the same user's message with that tag, and takes
                     over its place and id, with a fresh time.
        final     b  false. If the daemon stops while it shows, it stays in place of goodbye.
        alarm     b  false. It keeps the display lit while it shows, through idle time and night.
        progress  d  none. A bar under the text, from 0 to 1. Show it again with its tag to move it.
        modal     b  false. No key dismisses it or does anything else. It needs a time, or bound.
                     It goes ahead of other messages of its priority.
        bound     b  false. If true, it ends with the caller's connection.

      With the option exclusive (b), a message that has the same tag stays as it is, and the call
      returns its id.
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

    <!-- Closes the caller's own message with this tag. It is no error if there is none. -->
    <method name="CloseTaggedMessage">
      <arg name="tag" type="s" direction="in"/>
    </method>

    <!--
      Makes a page, or changes one of the caller's own. The pages that have content and, among
      those, the highest priority take turns. Any user may put regions on any page.

        priority   i  0
        dwell-ms   u  5000; at least 100. The length of each turn.
        bound      b  false. If true, the page goes when the caller's connection ends.
        backlight  s  on, off, blink or flash: what the light does while the page shows. Blink is
                      dark for 250 ms in 2 s, and flash for 125 ms in 1 s.
        alarm      b  true if backlight is blink or flash, else false. It keeps the display lit
                      while it shows, through idle time and night. The key that dismisses messages
                      also dismisses such a page, until it has been empty.

      The option exclusive (b) is for this call alone. With it, the call fails with AccessDenied if
      a page of that name exists and is not bound to the caller's connection.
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

    <!-- Jumps to a page of any priority, unless it is dismissed, and holds it for its dwell time. -->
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
      Every page by name, with each option of DefinePage but exclusive (integers as x) and with:

        owner     u  the user id; absent for main and the pages of the configuration
        position  u  its place in the order of turns, from 0
        filled    b  some region on it has content
        current   b  it has its turn
        dismissed b  a key has dismissed it, and it has not been empty since
    -->
    <method name="ListPages">
      <arg name="pages" type="a{sa{sv}}" direction="out"/>
    </method>

    <!--
      Makes a menu item, or changes one of the caller's own and keeps what is not given; kind ""
      keeps the kind too. A path is the names of its parents and its own, joined by /, up to eight.
      Items stand in the order of their first definition. Any user may add to the top level and to
      a shared menu of the configuration; elsewhere, only the parent's owner. Any user may set the
      value of a shared item, and its busy and unknown.

      Every kind takes:

        label    s  its name; up to 256 bytes
        hidden   b  false. A hidden item is in no list, but OpenMenu can show it.
        bound    b  false. If true, it goes when the caller's connection ends. A menu
                    stays for as long as another connection has bound items in it.
        busy     b  false. If true, it shows as working, and cannot be activated or edited.
        unknown  b  false. If true, its value shows as two dashes, until one is set or committed.
        locked   b  false. If true, it and all below it ask for the PIN first.
        after    s  "" to stay; up; close; or / and the path of another of the caller's items.
                    Where the menu goes when the item is activated or committed.
        on-back  s  The same, for when the user backs out of its editor or list.

      The option exclusive (b) is for this call alone. It leaves what another connection has bound
      at the path: a menu stays as it is and is shared, and any other item is refused.

      Every kind with a value to edit takes keep (b), false by default. With it, a value that is
      committed at the panel outlasts a reboot. A call that gives keep gets that value in place of
      its own. The option store (b) is for this call alone: the item's value, as this call leaves
      it, becomes the kept one.

      The kinds, with the type of the option value and their other options:

        menu       start b: false. If true, the menu key opens this list, and not the top.
        action     confirm b: false. If true, it asks first, with No selected. confirm-text s:
                   the question, by default its label. Giving one makes confirm true.
        info    s  It is only shown. Enter gives it the whole display.
        toggle  b
        choice  s  choices as: 1 to 256 different strings, of 4096 bytes in all; or none, if it
                   is unknown
        number  d  min, max and step, of any numeric type: 0, 100 and 1, to six decimals and
                   within 1e12. suffix s. snap b: true, so steps count from min. If false, they
                   count from the value.
        text    s  alphabet s: printable ASCII. min-length u: 0. max-length u: 64, up to 256.
                   secret b: false. If true, no signal has the value; only its owner reads it.
        ip      s  v6 b: false

      A value that is given must be within the limits, though a text may be short. One that is
      kept is brought within them.
    -->
    <method name="DefineMenuItem">
      <arg name="path" type="s" direction="in"/>
      <arg name="kind" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
    </method>

    <!-- Removes one of the caller's items, with all that is below it; root may remove any user's. -->
    <method name="RemoveMenuItem">
      <arg name="path" type="s" direction="in"/>
    </method>

    <!--
      Every item by path, with each option of its kind (lengths as x). The value is the committed
      one, and is absent for another user's secret. Also:

        kind      s
        owner     u  the user id; absent for a shared item of the configuration
        position  u  its place in the order of first definition, from 0
    -->
    <method name="ListMenuItems">
      <arg name="items" type="a{sa{sv}}" direction="out"/>
    </method>

    <!-- One entry of ListMenuItems. -->
    <method name="GetMenuItem">
      <arg name="path" type="s" direction="in"/>
      <arg name="item" type="a{sv}" direction="out"/>
    </method>

    <!--
      Shows the editor of an item as a question. It waits behind earlier questions and any edit,
      and then covers the menu, which afterwards is as it was. It ends with the event commit,
      activate or unanswered, and follows no route. A question that is there already keeps its
      place, also across a restart of the daemon. One that is locked asks for the PIN first.

      Its time runs only while it can be seen. With 0, it has the menu's own time from each key.
    -->
    <method name="AskMenuItem">
      <arg name="path" type="s" direction="in"/>
      <arg name="milliseconds" type="u" direction="in"/>
    </method>

    <!--
      Opens the menu, or moves an open one and cancels its edit. "" is the top. The path of a menu
      opens its list. That of an item with a value to edit, or of an action that asks first, opens
      its editor, which closes the menu when it is done. Any other item is selected in its list.
      Only its owner or root may open a hidden item. A question that shows stays on top.
    -->
    <method name="OpenMenu">
      <arg name="path" type="s" direction="in"/>
    </method>

    <!-- Closes the menu, if it is open, and cancels any edit. -->
    <method name="CloseMenu"/>

    <!--
      For root and the daemon's own user: as if a key had been worked, with an event of the signal
      Key. The keys up, down, left, right, enter, back and menu work even where the configuration
      lacks them. In the menu, a press of enter counts at its release, at the next press of any key,
      or after a second.
    -->
    <method name="PressKey">
      <arg name="key" type="s" direction="in"/>
      <arg name="event" type="s" direction="in"/>
    </method>

    <!-- Returns once all that was accepted before it shows, or fails with Unresponsive. -->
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
      left or right for each detent of an encoder. A button with a binding for double also gives
      that, after the second of two quick presses. The press that wakes the backlight or opens the
      menu is not sent, nor are the menu's keys while it is open, nor any during a modal message.
    -->
    <signal name="Key">
      <arg name="key" type="s"/>
      <arg name="event" type="s"/>
    </signal>

    <!--
      Something happened in the menu. The value is "" for an item with none, and for a secret.

        activate      an action was chosen
        change        each step of an edit, but for a secret's
        commit        an edit was accepted, or a toggle flipped
        cancel        an edit was given up, with the value put back; or the answer was No
        enter, leave  a menu below the top
        unanswered    a question has ended; the value is no, cancelled, timeout or removed
    -->
    <signal name="MenuEvent">
      <arg name="path" type="s"/>
      <arg name="event" type="s"/>
      <arg name="value" type="v"/>
    </signal>

    <!--
      A message has ended. One that is replaced by its tag has not.

        expired    its time is over
        dismissed  somebody has pressed a key
        closed     by a call, or by the end of its connection
    -->
    <signal name="MessageClosed">
      <arg name="id" type="u"/>
      <arg name="reason" type="s"/>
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
      largest font in which the text fits, and the fixed fonts are named after their cell in dots.
      The sans fonts are proportional, and named after the height of a line. "fixed" is the fixed
      font that has the display's cells, for text that is placed by column.
    -->
    <property name="Fonts" type="as" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- The display's own font, or "" on a character module. -->
    <property name="Font" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- The keys of the configuration that adjust this kind of module, such as mirrors or rom. -->
    <property name="Settings" type="as" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- Each key by name, with its role: up, down, left, right, enter, back, dial or none. -->
    <property name="Keys" type="a{ss}" access="read">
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

    <!-- A message, the menu or the configuration's hello hides that page. -->
    <property name="Covered" type="b" access="read"/>

    <!--
      The path of the selected item, or "" while the menu is closed. The entry that goes back has
      the name "..".
    -->
    <property name="Menu" type="s" access="read"/>

    <!-- Grows whenever the picture changes, so its signal says when to call Screenshot. -->
    <property name="Frame" type="t" access="read"/>

    <!--
      From 0 to 100; with no dimming, any level above 0 is on. It is the level while awake, and
      setting it wakes the backlight. Setting is NotSupported without the feature.
    -->
    <property name="Backlight" type="u" access="readwrite"/>

    <!-- The level that the light has now, apart from the dark moments of a blink. -->
    <property name="Light" type="u" access="read"/>

    <!--
      Why Light is below Backlight while Power is on: idle, night, or page for a page that puts the
      light out. Otherwise "".
    -->
    <property name="Dimmed" type="s" access="read"/>

    <!-- From 0 to 100. Setting is NotSupported without the feature. -->
    <property name="Contrast" type="u" access="readwrite"/>

    <!-- False switches the display and its backlight off. The content is kept. -->
    <property name="Power" type="b" access="readwrite"/>

    <!--
      Counts since the daemon started: frames, bytes, busy-polls, refreshes, outages,
      level-failures (the times that the backlight or contrast stopped taking its level), repairs, and
      repairs by cause: repairs-out-of-step, -lost-power, -stuck-busy, -bus-error, -text-ram,
      -glyph-ram and -dot-ram. They stand still while a secret is being entered.
    -->
    <property name="Statistics" type="a{st}" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>

    <!-- The words of the menu as the configuration translates them, by their keys there. -->
    <property name="Words" type="a{ss}" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>
  </interface>
</node>
